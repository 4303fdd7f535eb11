import type { TSESTree } from "@typescript-eslint/types";
import {
  ancestorsOf,
  endOf,
  forEachChild,
  isLoop,
  keyOf,
  ownNodes,
  pathOf,
  startOf,
  withCasts,
  type FunctionNode,
  type Node,
  type TryCatch,
} from "./ast.js";
import { canThrow, type ThrowContext } from "./throws.js";

// The fields that a class declares as plain data: reading or assigning one runs no code.

type Field = TSESTree.PropertyDefinition | TSESTree.TSParameterProperty;

/** The member of a class whose instance `this` is at a node. */
function memberAround(node: Node): TSESTree.MethodDefinition | TSESTree.PropertyDefinition | undefined {
  const binder = ancestorsOf(node).find(({ type }) =>
    /^(?:Function(?:Declaration|Expression)|PropertyDefinition|AccessorProperty|StaticBlock)$/.test(type),
  );
  const member =
    binder?.type === "FunctionExpression" && binder.parent.type === "MethodDefinition" ? binder.parent : binder;
  const isMember = member?.type === "MethodDefinition" || member?.type === "PropertyDefinition";
  return isMember && !member.static ? member : undefined;
}

function nameOf(field: Field): string | undefined {
  if (field.type === "PropertyDefinition") return field.declare ? undefined : keyOf(field);
  const { parameter } = field;
  return pathOf(parameter.type === "AssignmentPattern" ? parameter.left : parameter);
}

function isConstructor(member: Node | undefined): member is TSESTree.MethodDefinition {
  return member?.type === "MethodDefinition" && member.kind === "constructor";
}

/** The field that `this.name` names. */
function fieldOf(node: Node): Field | undefined {
  if (node.type !== "MemberExpression" || node.object.type !== "ThisExpression") return undefined;
  const name = keyOf(node);
  return (memberAround(node)?.parent.body ?? [])
    .flatMap((member): readonly Node[] => (isConstructor(member) ? member.value.params : [member]))
    .filter((member) => member.type === "PropertyDefinition" || member.type === "TSParameterProperty")
    .find((field) => !field.static && !field.decorators?.length && name !== undefined && nameOf(field) === name);
}

export function constructorFieldOf(
  owner: FunctionNode | undefined,
  target: Node,
): TSESTree.PropertyDefinition | undefined {
  const field = isConstructor(owner?.parent) ? fieldOf(target) : undefined;
  return field?.type === "PropertyDefinition" ? field : undefined;
}

/** Not assigned or deleted, and not called, which would hand it `this`. */
function isOnlyRead(member: Node): boolean {
  const use = withCasts(member);
  const { parent } = use;
  switch (parent?.type) {
    case "CallExpression":
      return parent.callee !== use;
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "ForInStatement":
    case "ForOfStatement":
      return parent.left !== use;
    case "Property":
      return parent.parent.type !== "ObjectPattern";
    case "UnaryExpression":
      return parent.operator !== "delete";
    default:
      return !/^(?:ArrayPattern|RestElement|TaggedTemplateExpression|UpdateExpression)$/.test(parent?.type ?? "");
  }
}

/** The parts of `parent` that run before its `child`. A pattern is filled after its value is known. */
function partsBefore(parent: Node, child: Node): Node[] {
  if (parent.type === "IfStatement" || parent.type === "ConditionalExpression")
    return child === parent.test ? [] : [parent.test];
  if (parent.type === "VariableDeclarator") return child === parent.init || !parent.init ? [] : [parent.init];
  if (parent.type === "AssignmentExpression" && parent.left.type.endsWith("Pattern"))
    return child === parent.right ? [] : [parent];
  const parts: Node[] = [];
  forEachChild(parent, (part) => endOf(part) <= startOf(child) && parts.push(part));
  return parts;
}

/** Whether nothing that could assign a field runs between the start of the try block and the node. */
function comesFirst(context: ThrowContext, site: TryCatch, node: Node): boolean {
  const { parent } = node;
  if (node === site.block || !parent) return true;
  if (isLoop(parent) || parent.type === "SwitchStatement" || parent.type === "ClassBody") return false;
  const runsCode = ({ type }: Node): boolean => type === "CallExpression" || type === "TryStatement";
  const isQuiet = (part: Node): boolean =>
    pathOf(part) !== undefined || (!canThrow(context, part) && !ownNodes([part]).some(runsCode));
  return partsBefore(parent, node).every(isQuiet) && comesFirst(context, site, parent);
}

/** The uses of each field that has one value wherever the try block reads it. */
export function steadyFieldsIn(context: ThrowContext, site: TryCatch): TSESTree.MemberExpression[][] {
  const uses = new Map<Field, TSESTree.MemberExpression[]>();
  for (const node of ownNodes([site.block])) {
    const field = fieldOf(node);
    if (field && node.type === "MemberExpression") uses.set(field, [...(uses.get(field) ?? []), node]);
  }
  const isSteady = (field: Field, use: Node): boolean =>
    memberAround(use) === memberAround(site) &&
    isOnlyRead(use) &&
    ((field.readonly && !isConstructor(memberAround(use))) || comesFirst(context, site, use));
  return [...uses].filter(([field, all]) => all.every((use) => isSteady(field, use))).map(([, all]) => all);
}
