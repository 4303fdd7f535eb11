// A wrapper runs its closure then and there, so the closure is part of the flow of the function around it.
import type { TSESTree } from "@typescript-eslint/types";
import { activationOf, type Node } from "../../parse/ast.js";
import { withAwait, withoutAwait } from "../../parse/expressions.js";
import type { Helper } from "../../parse/modules.js";
import { declaratorOf, variableOf } from "../../parse/scopes.js";
import { textOf } from "../../parse/source.js";
import type { FileModel } from "../file.js";
import type { Point } from "./points.js";

export interface Wrapper {
  readonly call: TSESTree.CallExpression;
  /** Absent where it is given a promise. */
  readonly closure?: TSESTree.ArrowFunctionExpression;
  readonly isAwaited: boolean;
}

export function helperCalled({ helperNames }: FileModel, node: Node): Helper | undefined {
  return node.type === "CallExpression" && node.callee.type === "Identifier"
    ? helperNames?.get(node.callee.name)
    : undefined;
}

export function asWrapper(file: FileModel, call: Node): Wrapper | undefined {
  const helper = helperCalled(file, call);
  if (!helper || helper === "caught" || call.type !== "CallExpression") return undefined;
  const [argument, ...others] = call.arguments;
  const isAwaited = helper !== "mightThrowSync";
  if (!argument || others.length > 0 || (isAwaited && call.parent.type !== "AwaitExpression")) return undefined;
  // Where the runtime has no `safeWrap`: `mightThrow((async () => …)())`.
  const isCalled = argument.type === "CallExpression" && argument.arguments.length === 0;
  const given = helper !== "mightThrow" ? argument : isCalled ? argument.callee : undefined;
  const isClosure = given?.type === "ArrowFunctionExpression" && given.params.length === 0;
  if (isClosure && (helper === "safeWrap" || given.async === isAwaited)) return { call, closure: given, isAwaited };
  return helper === "mightThrow" ? { call, isAwaited } : undefined;
}

export function isWrapperClosure(file: FileModel, node: Node): boolean {
  const calls = node.type === "ArrowFunctionExpression" ? [node.parent, node.parent.parent] : [];
  return calls.some((call) => call && asWrapper(file, call)?.closure === node);
}

/** The function, program or static block whose graph a node is in. */
export function ownerOf(file: FileModel, node: Node): Node {
  const activation = activationOf(node);
  return isWrapperClosure(file, activation) ? ownerOf(file, activation) : activation;
}

/** The pattern that takes a wrapper's tuple apart. */
export function patternOf(file: FileModel, call: Node): TSESTree.ArrayPattern | undefined {
  const { parent } = withAwait(call);
  const pattern = parent?.type === "VariableDeclarator" && asWrapper(file, call) ? parent.id : undefined;
  return pattern?.type === "ArrayPattern" ? pattern : undefined;
}

/** The wrapper call whose error, or whose data, a variable holds. */
export function wrapperFilling(file: FileModel, node: Node, slot: 0 | 1): Node | undefined {
  const variable = variableOf(file, node);
  const { id, init, parent } = (variable && declaratorOf(variable)) ?? {};
  const call = init && parent?.kind === "const" ? withoutAwait(init) : undefined;
  const pattern = call && patternOf(file, call);
  return pattern && pattern === id && pattern.elements[slot] === variable?.identifiers[0] ? call : undefined;
}

/** For a branch of `if (error)` or `if (error !== null)`: the wrapper, and whether it has failed on this branch. */
export function checkAt(file: FileModel, { kind, node, holds }: Point): { call: Node; failed: boolean } | undefined {
  if (kind !== "branch" || (node.parent?.type === "LogicalExpression" && node.parent.operator === "??"))
    return undefined;
  const compares =
    node.type === "BinaryExpression" && /^[!=]==$/.test(node.operator) && textOf(file, node.right) === "null";
  const call = wrapperFilling(file, compares ? node.left : node, 0);
  return call && { call, failed: holds === !(compares && node.operator === "===") };
}

export function isTuplePattern(file: FileModel, node: Node): boolean {
  const value = node.parent?.type === "VariableDeclarator" ? node.parent.init : null;
  return !!value && patternOf(file, withoutAwait(value)) === node;
}
