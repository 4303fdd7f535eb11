import type { TSESLint } from "@typescript-eslint/utils";
import type { Node } from "../analysis/ast.js";

export type Segment = TSESLint.CodePathSegment;

export interface Position {
  readonly segment: Segment;
  /** Into the segment's steps. */
  readonly index: number;
}

interface SegmentContents {
  /** The node on which the segment starts. */
  readonly head: Node;
  /** Its nodes, in the order in which they finish. */
  readonly steps: Node[];
}

/** ESLint's code paths, with the nodes that each segment runs. */
export class FlowGraph {
  readonly #contents = new Map<Segment, SegmentContents>();
  readonly #paths = new Map<Node, TSESLint.CodePath>();
  readonly #afterBindings = new Map<Node, Position[]>();
  readonly #outerSegments: Segment[][] = [];
  /** More than one inside a `finally`, which ESLint follows once for each way in. */
  #current: Segment[] = [];

  readonly listeners: TSESLint.RuleListener = {
    onCodePathStart: (path: TSESLint.CodePath, node: Node): void => {
      this.#record(node);
      this.#paths.set(node, path);
      this.#outerSegments.push(this.#current);
      this.#current = [];
    },
    onCodePathEnd: (): void => {
      this.#current = this.#outerSegments.pop() ?? [];
    },
    onCodePathSegmentStart: (segment: Segment, head: Node): void => {
      this.#contents.set(segment, { head, steps: [] });
      this.#current.push(segment);
    },
    onCodePathSegmentEnd: (segment: Segment): void => {
      this.#current = this.#current.filter((open) => open !== segment);
    },
    "*:exit": (node: Node): void => {
      this.#record(node);
      if (node.type !== "VariableDeclarator" && node.type !== "AssignmentExpression") return;
      const positions = this.#current.map((segment) => ({ segment, index: this.stepsOf(segment).length }));
      this.#afterBindings.set(node, positions);
    },
    // The types of these listeners in @typescript-eslint/utils leave no room for a code path's arguments.
  } as unknown as TSESLint.RuleListener;

  #record(node: Node): void {
    for (const segment of this.#current) this.#contents.get(segment)?.steps.push(node);
  }

  stepsOf(segment: Segment): readonly Node[] {
    return this.#contents.get(segment)?.steps ?? [];
  }

  headOf(segment: Segment): Node | undefined {
    return this.#contents.get(segment)?.head;
  }

  pathOf(fn: Node): TSESLint.CodePath | undefined {
    return this.#paths.get(fn);
  }

  /** Where control is after a declarator or assignment, or on entering a function. Empty in dead code. */
  startOf(node: Node): readonly Position[] {
    const path = this.#paths.get(node);
    return this.#afterBindings.get(node) ?? (path ? [{ segment: path.initialSegment, index: 0 }] : []);
  }
}
