import type { TSESTree } from "@typescript-eslint/types";
import type { Node, Range } from "../../parse/ast.js";

export type Jump = TSESTree.BreakStatement | TSESTree.ContinueStatement | TSESTree.ReturnStatement;

export type PointKind =
  /** A statement or catch clause begins. */
  | "start"
  /** A statement has run off its end, or an expression has its value: a read, a call, an await. */
  | "done"
  /** A variable or member is assigned. */
  | "write"
  /** A condition or a `case` has come out one way. */
  | "branch"
  /** A loop begins a turn, or finds that there is none. */
  | "loop"
  | "jump"
  | "throw"
  /** A finalizer begins, and ends by going on with what it interrupted. It has a copy for each way in. */
  | "finally"
  | "resume"
  | "rethrow"
  /** A wrapper awaits what it was given, and then has a tuple of either kind. */
  | "settle"
  | "succeeded"
  | "failed"
  /** The function, or a wrapper's closure, returns. */
  | "exit"
  | "uncaught";

export interface Point {
  readonly kind: PointKind;
  readonly node: Node;
  readonly next: Point[];
  /** Where a throw at this point goes. Whether there can be one is for `mayFail` to say. */
  onThrow?: Point;
  /** Its place in `Graph.points`. */
  index: number;
  /** For a branch: the condition is truthy, the case matches, or the left of `??` is nullish. */
  holds?: boolean;
  /** For the start of a finalizer: its end. */
  end?: Point;
}

export interface Graph {
  readonly owner: Node;
  /** In the order of evaluation, so that those of one node are neighbours. The first is the entry. */
  readonly points: readonly Point[];
  /** For each statement, the first and last index of each of its copies. */
  readonly statements: ReadonlyMap<Node, readonly Range[]>;
}
