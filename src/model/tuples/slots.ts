import type { TSESTree } from "@typescript-eslint/utils";
import { ancestorsOf, type Node } from "../../parse/ast.js";
import { isUnused, keyOf, withAwait } from "../../parse/expressions.js";
import { declaredBy, isReassigned, isUsedElsewhere, readsOf, variableOf, type Variable } from "../../parse/scopes.js";
import type { LintedFile } from "./linted-file.js";
import type { Origin } from "./origins.js";
import type { Layout } from "./shape.js";

export type TuplePart = "error" | "data" | "tuple";

/** Everywhere that one tuple, or a part of it, appears. */
export interface TupleUses {
  /** Expressions that give its value, and patterns that take it apart. Copies into constants are followed. */
  readonly mentions: ReadonlyMap<Node, TuplePart>;
  readonly variables: ReadonlyMap<Variable, TuplePart>;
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

/** `result[0]` or `result.at(0)` around a tuple, with the part that it reads. */
export function slotRead(node: Node, { errorSlot }: Layout): { node: Node; part: TuplePart } | undefined {
  const object = withAwait(node);
  const member = object.parent;
  if (member?.type !== "MemberExpression" || member.object !== object) return undefined;
  const call = member.parent;
  const index = keyOf(member) === "at" && call.type === "CallExpression" ? call.arguments[0] : undefined;
  const slot = index?.type === "Literal" ? index.raw : keyOf(member);
  if (slot !== "0" && slot !== "1") return undefined;
  return { node: index ? call : member, part: Number(slot) === errorSlot ? "error" : "data" };
}

function writerOf(target: Node): Node {
  for (const node of ancestorsOf(target)) {
    if (node.type === "AssignmentExpression" || node.type === "VariableDeclarator") return node;
    if (!/Pattern$|^Property$|^RestElement$/.test(node.type)) break;
  }
  return target;
}

/** The pattern of `const pattern = node`, when all its variables keep their values. */
function copyTarget(file: LintedFile, node: Node): Node | undefined {
  const value = withAwait(node);
  const declarator = value.parent;
  if (declarator?.type !== "VariableDeclarator" || declarator.init !== value) return undefined;
  const isFixed = (variable: Variable): boolean => !isReassigned(variable) && !isUsedElsewhere(variable);
  return declaredBy(file, declarator).every(isFixed) ? declarator.id : undefined;
}

/** `_error`, never read: the author has seen it and lets it go. */
function isIgnoredOnPurpose(file: LintedFile, target: Node): boolean {
  const variable = variableOf(file, target);
  return !!variable?.name.startsWith("_") && !readsOf(variable).length;
}

export function tupleUsesOf(file: LintedFile, { pattern, start, shape: { layout } }: Origin): TupleUses {
  const mentions = new Map<Node, TuplePart>();
  const variables = new Map<Variable, TuplePart>();
  const writes = { error: new Set<Node>(), data: new Set<Node>() };

  function follow(node: Node, part: TuplePart): void {
    const read = part === "tuple" ? slotRead(node, layout) : undefined;
    if (read) return follow(read.node, read.part);
    const copy = copyTarget(file, node);
    if (copy && (part === "tuple" || copy.type === "Identifier")) bind(copy, part);
    else mentions.set(node, part);
  }

  function track(variable: Variable, part: TuplePart): void {
    variables.set(variable, part);
    for (const { identifier } of variable.references.filter((reference) => reference.isWrite())) {
      if (part !== "data") writes.error.add(writerOf(identifier));
      if (part !== "error") writes.data.add(writerOf(identifier));
    }
    for (const read of readsOf(variable)) follow(read, part);
  }

  function bind(target: Node | undefined, part: TuplePart): void {
    if (!target) return;
    const error = isPattern(target) ? slotIn(target, layout.errorSlot) : target;
    if (error && part !== "data" && isIgnoredOnPurpose(file, error)) {
      mentions.set(error, "error");
    } else if (target.type === "AssignmentPattern") {
      // A default replaces `undefined`, not `null`.
      if (part !== "data" || layout.empty === "null") bind(target.left, part);
    } else if (part === "tuple" && isPattern(target)) {
      bind(error, "error");
      bind(slotIn(target, 1 - layout.errorSlot), "data");
    } else {
      const variable = variableOf(file, target);
      if (variable && !variables.has(variable)) track(variable, part);
      else if (!variable && (part !== "data" || isPattern(target))) mentions.set(target, part);
    }
  }

  bind(pattern, "tuple");
  if (start.type === "AssignmentExpression" && !isUnused(start)) follow(start, "tuple");
  return { mentions, variables, writes };
}

export function mentionsOf({ mentions }: TupleUses, part: TuplePart): Node[] {
  return [...mentions].filter(([, found]) => found === part).map(([node]) => node);
}
