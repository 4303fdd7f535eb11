// The earliest point at which a closure can run.
import type { FileModel } from "../../model/file.js";
import { ancestorsOf, isFunction, ownNodes, type Node } from "../../parse/ast.js";
import { lastName, withCasts } from "../../parse/expressions.js";
import { isUsedElsewhere, variableOf, type Variable } from "../../parse/scopes.js";

function onlyHolds(node: Node): boolean {
  if (node.type === "CallExpression") return lastName(node.callee) === "useCallback";
  return ["Property", "ObjectExpression", "MethodDefinition", "ClassBody", "ClassExpression"].includes(node.type);
}

/** The name through which alone a function can be reached: its own, or that of the object or class that holds it. */
function holderOf(file: FileModel, fn: Node): Variable | undefined {
  const owner = fn.type === "FunctionDeclaration" ? fn : ancestorsOf(withCasts(fn)).find((node) => !onlyHolds(node));
  const variable = owner && "id" in owner && owner.id ? variableOf(file, owner.id) : undefined;
  return variable && !isUsedElsewhere(variable) ? variable : undefined;
}

/** The functions that can run from this node on: a callback where it is written, a named one where the name is used. */
export function closuresReachedAt(file: FileModel, node: Node): Node[] {
  if (isFunction(node)) return holderOf(file, node) ? [] : [node];
  const variable = variableOf(file, node);
  if (!variable || variable.identifiers.some((name) => name === node)) return [];
  const definitions = variable.defs.filter(({ type }) => type !== "Parameter").map((definition) => definition.node);
  return ownNodes(definitions).filter((part) => isFunction(part) && holderOf(file, part)?.name === variable.name);
}
