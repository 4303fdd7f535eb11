// The variables and fields that a point uses, and which of them other code can reach.
import { contains, endOf, isCall, isLoop, ownAncestorsOf, startOf, type Call, type Node } from "../../parse/ast.js";
import { keyOf, methodCall, pathOf, rootOf, withoutCasts } from "../../parse/expressions.js";
import {
  declaratorOf,
  isReassigned,
  isUsedElsewhere,
  isVariableName,
  readsOf,
  variableOf,
  type Variable,
} from "../../parse/scopes.js";
import { demandBody } from "../../parse/source.js";
import { localFunction } from "../bindings/definitions.js";
import { hostSays } from "../environment/hosts.js";
import { markupWordsOf } from "../environment/unseen-names.js";
import type { FileModel } from "../file.js";
import { graphOf } from "./control-flow.js";
import type { Point } from "./points.js";
import { helperCalled, ownerOf, wrapperFilling } from "./wrappers.js";

/** A use of a variable or member, by its dotted path. `*` stands for a computed key. */
export interface Access {
  readonly path: readonly string[];
  /** The variable that the path starts at. */
  readonly root: Variable | undefined;
  readonly writes: boolean;
  /** It is handed on or iterated, which uses all that it holds. */
  readonly isWhole?: boolean;
  /** What other code can do to it while this function is suspended. */
  readonly others: "nothing" | "read" | "write";
}

function reachOf(file: FileModel, variable: Variable, at: Node): Access["others"] {
  const home = ownerOf(file, at);
  // Another call of the same function is other code too.
  if (!contains(home, variable.scope.block)) return isReassigned(variable) ? "write" : "nothing";
  const foreign = variable.references.filter(({ identifier }) => ownerOf(file, identifier) !== home);
  const isInMarkup = variable.scope.type === "module" && markupWordsOf(file).has(variable.name);
  if (isReassigned(variable) && (isInMarkup || foreign.some((use) => use.isWrite()))) return "write";
  return foreign.length > 0 || isUsedElsewhere(variable) ? "read" : "nothing";
}

/** An object that this call has made, and has not handed to anyone so far. */
function isPrivateObject(file: FileModel, variable: Variable | undefined, at: Node): boolean {
  const { init, id } = (variable && declaratorOf(variable)) ?? {};
  if (!variable || !init || id?.type !== "Identifier" || isReassigned(variable)) return false;
  const value = withoutCasts(init);
  const isFresh =
    /^(?:Array|Object)Expression$/.test(value.type) || (isCall(value) && hostSays(file, "givesPlainData", value));
  const since = endOf(ownAncestorsOf(at).findLast(isLoop) ?? at);
  const staysHere = (read: Node): boolean =>
    startOf(read) >= since || (read.parent?.type === "MemberExpression" && ownerOf(file, read) === ownerOf(file, at));
  return isFresh && ownerOf(file, id) === ownerOf(file, at) && readsOf(variable).every(staysHere);
}

function pathParts(expression: Node): string[] {
  const node = withoutCasts(expression);
  if (node.type === "MemberExpression") return [...pathParts(node.object), keyOf(node) ?? "*"];
  return [pathOf(node) ?? "*"];
}

export function objectAccess(file: FileModel, node: Node, writes: boolean): Access {
  const [path, root] = [pathParts(node), variableOf(file, rootOf(node))];
  const isOwn = path.length <= 2 && isPrivateObject(file, root, node);
  return { path, root, writes, others: isOwn ? "nothing" : "write" };
}

function ownAccessAt(file: FileModel, { kind, node }: Point): Access | undefined {
  if (kind !== "done" && kind !== "write") return undefined;
  const writes = kind === "write";
  const isWhole =
    !writes && /^(?:CallExpression|NewExpression|SpreadElement|ForOfStatement)$/.test(node.parent?.type ?? "");
  if (node.type === "MemberExpression") return { ...objectAccess(file, node, writes), isWhole };
  const changed =
    node.type === "CallExpression" && hostSays(file, "mutates", node) ? methodCall(node)?.receiver : undefined;
  if (changed) return { ...objectAccess(file, changed, true), path: [...pathParts(changed), "*"] };
  if (node.type !== "Identifier" || !isVariableName(file, node)) return undefined;
  const variable = variableOf(file, node);
  const ofGlobal = writes ? "write" : "nothing";
  return {
    path: [node.name],
    root: variable,
    writes,
    isWhole,
    others: variable ? reachOf(file, variable, node) : ofGlobal,
  };
}

/** What a function of this file uses beyond its own variables, itself or through others. */
function accessesOfCall(file: FileModel, call: Call, seen: Set<Node>): Access[] {
  const callee = localFunction(file, call.callee);
  if (!callee || seen.has(callee)) return [];
  seen.add(callee);
  demandBody(file, callee);
  const isOwn = ({ node }: Point): boolean => {
    const declaration = variableOf(file, rootOf(isCall(node) ? node.callee : node))?.identifiers[0];
    return !!declaration && contains(callee, declaration);
  };
  return accessesAt(
    file,
    graphOf(file, callee).points.filter((point) => !isOwn(point)),
    seen,
  );
}

export function accessesAt(file: FileModel, points: Iterable<Point>, seen = new Set<Node>()): Access[] {
  return [...points].flatMap((point) => [
    ...[ownAccessAt(file, point) ?? []].flat(),
    ...(point.kind === "done" && isCall(point.node) ? accessesOfCall(file, point.node, seen) : []),
  ]);
}

/** Whether it could matter to other code that this point runs a moment later. */
export function hasEffect(file: FileModel, point: Point): boolean {
  const { kind, node } = point;
  if (kind === "done" && (isCall(node) || /^(?:TaggedTemplate|Import)Expression$/.test(node.type)))
    return (
      !helperCalled(file, node) &&
      !(node.type === "NewExpression" && hostSays(file, "seldomThrows", node) && hostSays(file, "givesPlainData", node))
    );
  // The object in which a closure has handed out its value.
  if (node.type === "MemberExpression" && kind === "done" && wrapperFilling(file, node.object, 1)) return false;
  const access = ownAccessAt(file, point);
  return !!access && (access.others === "write" || (access.writes && access.others === "read"));
}

function isSamePlace(write: Access, use: Access): boolean {
  const changesContents =
    use.isWhole && write.path.length > use.path.length && /^(?:\*|length)$/.test(write.path.at(-1) ?? "");
  const path = changesContents ? [...use.path, "*"] : use.path;
  const mayEqual = (part: string, index: number): boolean =>
    index === 0 ? part !== "*" && part === path[0] : part === path[index] || part === "*" || path[index] === "*";
  return write.root === use.root && write.path.length === path.length && write.path.every(mayEqual);
}

/** A write among `writes` that other code could come between, and one of the `uses`. */
export function findClash(writes: readonly Access[], uses: readonly Access[]): Access | undefined {
  const clashes = (write: Access, use: Access): boolean =>
    isSamePlace(write, use) && (write.others === "write" || use.writes);
  return writes.find((write) => write.writes && write.others !== "nothing" && uses.some((use) => clashes(write, use)));
}

export function isWrite(file: FileModel, point: Point): boolean {
  return ownAccessAt(file, point)?.writes ?? false;
}
