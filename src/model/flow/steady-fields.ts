import type { TSESTree } from "@typescript-eslint/types";
import { isCall, ownNodes, type Node, type TryCatch } from "../../parse/ast.js";
import { pathOf, withCasts } from "../../parse/expressions.js";
import { fieldOf, isConstructor, memberAround, type Field } from "../bindings/fields.js";
import type { FileModel } from "../file.js";
import { nextOrThrown, regionsOf, search } from "./control-flow.js";
import { mayFail } from "./failures.js";
import type { Point } from "./points.js";

/** Whether nothing that could assign a field runs between the start of the try block and the node. */
function comesFirst(file: FileModel, site: TryCatch, node: Node): boolean {
  const [region] = regionsOf(file, [site.block]);
  if (!region) return false;
  const runsCode = (point: Point): boolean =>
    point.kind === "write"
      ? point.node.type !== "Identifier"
      : isCall(point.node) || (pathOf(point.node) === undefined && mayFail(file, point));
  const later = search(region.points.filter(runsCode), (point) => (region.has(point) ? nextOrThrown(point) : []));
  return ![...later].some((point) => point.node === node);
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

/** The uses of each field that has one value wherever the try block reads it. */
export function steadyFieldsIn(file: FileModel, site: TryCatch): TSESTree.MemberExpression[][] {
  const uses = new Map<Field, TSESTree.MemberExpression[]>();
  for (const node of ownNodes([site.block])) {
    const field = fieldOf(node);
    if (field && node.type === "MemberExpression") uses.set(field, [...(uses.get(field) ?? []), node]);
  }
  const isSteady = (field: Field, use: Node): boolean =>
    memberAround(use) === memberAround(site) &&
    isOnlyRead(use) &&
    ((field.readonly && !isConstructor(memberAround(use))) || comesFirst(file, site, use));
  return [...uses].filter(([field, all]) => all.every((use) => isSteady(field, use))).map(([, all]) => all);
}
