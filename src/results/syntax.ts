import type { TSESTree } from "@typescript-eslint/utils";
import { keyOf, pathOf, withCasts, withoutCasts, type Node } from "../analysis/ast.js";

export function withoutAwait(node: Node): Node {
  const inner = withoutCasts(node);
  return inner.type === "AwaitExpression" ? withoutAwait(inner.argument) : inner;
}

export function withAwait(node: Node): Node {
  const outer = withCasts(node);
  return outer.parent?.type === "AwaitExpression" ? withAwait(outer.parent) : outer;
}

/** `c` for `c` and for `a().b.c`. */
export function lastName(expression: Node): string | undefined {
  const node = withoutCasts(expression);
  if (node.type === "Identifier") return node.name;
  return node.type === "MemberExpression" ? keyOf(node) : undefined;
}

/** Compares dotted names; `*` in the pattern stands for one part. */
export function matchesName(pattern: string, name: string): boolean {
  const parts = name.split(".");
  const wanted = pattern.split(".");
  return wanted.length === parts.length && wanted.every((part, index) => part === "*" || part === parts[index]);
}

export function methodCall(call: TSESTree.CallExpression): { receiver: Node; method: string } | undefined {
  const callee = withoutCasts(call.callee);
  if (callee.type !== "MemberExpression") return undefined;
  const method = keyOf(callee);
  return method === undefined ? undefined : { receiver: callee.object, method };
}

/** The call that takes this expression as an argument. */
export function callTaking(node: Node): TSESTree.CallExpression | undefined {
  const argument = withCasts(node);
  const { parent } = argument;
  return parent?.type === "CallExpression" && parent.callee !== argument ? parent : undefined;
}

export function isNullishLiteral(expression: Node): boolean {
  const node = withoutCasts(expression);
  if (node.type === "Literal") return node.raw === "null";
  return node.type === "Identifier" ? node.name === "undefined" : isVoid(node);
}

export function isVoid(node: Node | undefined): boolean {
  return node?.type === "UnaryExpression" && node.operator === "void";
}

/** Whether the expression's truth picks a branch. */
export function isCondition(expression: Node): boolean {
  const node = withCasts(expression);
  const { parent } = node;
  switch (parent?.type) {
    case "IfStatement":
    case "ConditionalExpression":
    case "WhileStatement":
    case "DoWhileStatement":
    case "ForStatement":
      return parent.test === node;
    case "UnaryExpression":
      return parent.operator === "!";
    case "LogicalExpression":
      return (parent.left === node && parent.operator !== "??") || isCondition(parent);
    case "CallExpression":
      return parent.arguments[0] === node && pathOf(parent.callee) === "Boolean";
    default:
      return false;
  }
}

/** Whether the expression stands where nothing takes its value. */
export function isUnused(node: Node): boolean {
  const { parent } = node;
  switch (parent?.type) {
    case "ForStatement":
      return parent.test !== node;
    case "SequenceExpression":
      return parent.expressions.at(-1) !== node || isUnused(parent);
    case "ConditionalExpression":
    case "LogicalExpression":
      return node.range[0] > parent.range[0] && !isCondition(node) && isUnused(parent);
    default:
      return parent?.type === "ExpressionStatement";
  }
}
