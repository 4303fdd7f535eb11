// ESLint does not say which edge of a fork is the true one. The node on which the next segment starts does.
import type { TSESTree } from "@typescript-eslint/utils";
import type { Node } from "../analysis/ast.js";
import { areEqual, evaluate, type Value, type World } from "./evaluate.js";

export interface FlowWorld extends World {
  /** Whether a switch with no default covers every value that can occur. */
  readonly isExhaustive?: (statement: TSESTree.SwitchStatement) => boolean;
}

interface Fork {
  readonly target: Node;
  /** Whether a value of the condition leads to the target. */
  readonly leadsThere: (value: Value) => boolean | undefined;
}

const WHEN = {
  "&&": (value: Value) => value.truthy,
  "||": (value: Value) => !value.truthy,
  "??": (value: Value) => value.nullish,
} as const;

function forkAfter(node: Node): Fork | undefined {
  const { parent } = node;
  switch (parent?.type) {
    case "IfStatement":
    case "ConditionalExpression":
      return parent.test === node ? { target: parent.consequent, leadsThere: WHEN["&&"] } : undefined;
    case "WhileStatement":
    case "DoWhileStatement":
    case "ForStatement":
      return parent.test === node ? { target: parent.body, leadsThere: WHEN["&&"] } : undefined;
    case "LogicalExpression":
      return parent.left === node ? { target: parent.right, leadsThere: WHEN[parent.operator] } : undefined;
    default:
      return undefined;
  }
}

function canLeaveCase(world: FlowWorld, clause: TSESTree.SwitchCase, test: Node, head: Node): boolean {
  const { cases, discriminant } = clause.parent;
  const body = cases.slice(cases.indexOf(clause)).flatMap(({ consequent }) => consequent)[0];
  if (!body) return true;
  const matches = areEqual(evaluate(world, discriminant), evaluate(world, test), true);
  if (head === body) return matches !== false;
  const fallsOut = clause === cases.at(-1) && cases.every((other) => other.test);
  return matches !== true && !(fallsOut && world.isExhaustive?.(clause.parent));
}

function canLeaveCondition(world: World, node: Node, head: Node): boolean {
  const fork = forkAfter(node);
  const value = fork && evaluate(world, node);
  const leadsThere = value && fork.leadsThere(value);
  if (fork?.target === head) return leadsThere !== false;
  if (leadsThere) return false;
  // An operand that skips the rest of `a && b` decides the whole of it.
  return node.parent?.type !== "LogicalExpression" || canLeaveCondition(world, node.parent, head);
}

function isHandler(head: Node): boolean {
  return head.type === "CatchClause" || (head.parent?.type === "TryStatement" && head.parent.finalizer === head);
}

/** Whether control can pass from the segment that ends on `last` to the one that starts on `head`. */
export function canPass(world: FlowWorld, last: Node, head: Node): boolean {
  // ESLint takes the first name in a try block to throw, which reading a half cannot.
  if (isHandler(head)) return !world.known(last);
  if (last.parent?.type === "SwitchCase" && last.parent.test === last)
    return canLeaveCase(world, last.parent, last, head);
  return canLeaveCondition(world, last, head);
}
