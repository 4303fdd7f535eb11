import type { TSESTree } from "@typescript-eslint/utils";
import { ancestorsOf, keyOf, type Node } from "../analysis/ast.js";
import type { LintedFile } from "./file.js";
import type { Origin } from "./origins.js";
import type { Layout } from "./shape.js";
import { isUnused, withAwait } from "./syntax.js";
import { isReassigned, isUsedElsewhere, readsOf, variableOf, type Variable } from "./variables.js";

export type Half = "error" | "data" | "tuple";

/** Everywhere that one tuple, or a half of it, appears. */
export interface Halves {
  /** Expressions that give its value, and patterns that take it apart. Copies into constants are followed. */
  readonly mentions: ReadonlyMap<Node, Half>;
  readonly variables: ReadonlyMap<Variable, Half>;
  /** The assignments that replace the error, and those that replace the data. */
  readonly writes: Readonly<Record<"error" | "data", ReadonlySet<Node>>>;
}

/** The part of a destructuring pattern that takes the slot, or a rest element that does. */
export function slotIn(pattern: Node, slot: number): Node | undefined {
  if (pattern.type === "ArrayPattern") {
    const rest = pattern.elements.slice(0, slot).find((element) => element?.type === "RestElement");
    return rest ?? pattern.elements[slot] ?? undefined;
  }
  if (pattern.type !== "ObjectPattern") return undefined;
  const found = pattern.properties.find((part) => part.type === "RestElement" || keyOf(part) === String(slot));
  return found?.type === "Property" ? found.value : found;
}

export function isPattern(node: Node): node is TSESTree.ArrayPattern | TSESTree.ObjectPattern {
  return node.type === "ArrayPattern" || node.type === "ObjectPattern";
}

/** `result[0]` or `result.at(0)` around a tuple, with the half that it reads. */
export function slotRead(node: Node, { errorSlot }: Layout): { node: Node; half: Half } | undefined {
  const object = withAwait(node);
  const member = object.parent;
  if (member?.type !== "MemberExpression" || member.object !== object) return undefined;
  const call = member.parent;
  const index = keyOf(member) === "at" && call.type === "CallExpression" ? call.arguments[0] : undefined;
  const slot = index?.type === "Literal" ? index.raw : keyOf(member);
  if (slot !== "0" && slot !== "1") return undefined;
  return { node: index ? call : member, half: Number(slot) === errorSlot ? "error" : "data" };
}

function writerOf(target: Node): Node {
  for (const node of ancestorsOf(target)) {
    if (node.type === "AssignmentExpression" || node.type === "VariableDeclarator") return node;
    if (!/Pattern$|^Property$|^RestElement$/.test(node.type)) break;
  }
  return target;
}

/** The pattern of `const pattern = node`, when all its variables keep their values. */
function copyTarget({ sourceCode }: LintedFile, node: Node): Node | undefined {
  const value = withAwait(node);
  const declarator = value.parent;
  if (declarator?.type !== "VariableDeclarator" || declarator.init !== value) return undefined;
  const isFixed = (variable: Variable): boolean => !isReassigned(variable) && !isUsedElsewhere(variable);
  return sourceCode.getDeclaredVariables(declarator).every(isFixed) ? declarator.id : undefined;
}

/** `_error`, never read: the author has seen it and lets it go. */
function isIgnoredOnPurpose({ sourceCode }: LintedFile, target: Node): boolean {
  const variable = variableOf(sourceCode, target);
  return !!variable?.name.startsWith("_") && !readsOf(variable).length;
}

export function halvesOf(file: LintedFile, { pattern, start, shape: { layout } }: Origin): Halves {
  const mentions = new Map<Node, Half>();
  const variables = new Map<Variable, Half>();
  const writes = { error: new Set<Node>(), data: new Set<Node>() };

  function follow(node: Node, half: Half): void {
    const read = half === "tuple" ? slotRead(node, layout) : undefined;
    if (read) return follow(read.node, read.half);
    const copy = copyTarget(file, node);
    if (copy && (half === "tuple" || copy.type === "Identifier")) bind(copy, half);
    else mentions.set(node, half);
  }

  function track(variable: Variable, half: Half): void {
    variables.set(variable, half);
    for (const { identifier } of variable.references.filter((reference) => reference.isWrite())) {
      if (half !== "data") writes.error.add(writerOf(identifier));
      if (half !== "error") writes.data.add(writerOf(identifier));
    }
    for (const read of readsOf(variable)) follow(read, half);
  }

  function bind(target: Node | undefined, half: Half): void {
    if (!target) return;
    const error = isPattern(target) ? slotIn(target, layout.errorSlot) : target;
    if (error && half !== "data" && isIgnoredOnPurpose(file, error)) {
      mentions.set(error, "error");
    } else if (target.type === "AssignmentPattern") {
      // A default replaces `undefined`, not `null`.
      if (half !== "data" || layout.empty === "null") bind(target.left, half);
    } else if (half === "tuple" && isPattern(target)) {
      bind(error, "error");
      bind(slotIn(target, 1 - layout.errorSlot), "data");
    } else {
      const variable = variableOf(file.sourceCode, target);
      if (variable && !variables.has(variable)) track(variable, half);
      else if (!variable && (half !== "data" || isPattern(target))) mentions.set(target, half);
    }
  }

  bind(pattern, "tuple");
  if (start.type === "AssignmentExpression" && !isUnused(start)) follow(start, "tuple");
  return { mentions, variables, writes };
}

export function mentionsOf({ mentions }: Halves, half: Half): Node[] {
  return [...mentions].filter(([, found]) => found === half).map(([node]) => node);
}
