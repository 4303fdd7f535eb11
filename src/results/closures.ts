// The earliest point at which a closure can run.
import type { TSESLint } from "@typescript-eslint/utils";
import { ancestorsOf, isFunction, ownNodes, withCasts, type Node } from "../analysis/ast.js";
import { lastName } from "./syntax.js";
import { isUsedElsewhere, variableOf, type Variable } from "./variables.js";

function onlyHolds(node: Node): boolean {
  if (node.type === "CallExpression") return lastName(node.callee) === "useCallback";
  return ["Property", "ObjectExpression", "MethodDefinition", "ClassBody", "ClassExpression"].includes(node.type);
}

/** The name through which alone a function can be reached: its own, or that of the object or class that holds it. */
function holderOf(sourceCode: TSESLint.SourceCode, fn: Node): Variable | undefined {
  const owner = fn.type === "FunctionDeclaration" ? fn : ancestorsOf(withCasts(fn)).find((node) => !onlyHolds(node));
  const variable = owner && "id" in owner && owner.id ? variableOf(sourceCode, owner.id) : undefined;
  return variable && !isUsedElsewhere(variable) ? variable : undefined;
}

/** The functions that can run from this node on: a callback where it is written, a named one where the name is used. */
export function closuresReachedAt(sourceCode: TSESLint.SourceCode, node: Node): Node[] {
  if (isFunction(node)) return holderOf(sourceCode, node) ? [] : [node];
  const variable = variableOf(sourceCode, node);
  if (!variable || variable.identifiers.some((name) => name === node)) return [];
  const definitions = variable.defs.filter(({ type }) => type !== "Parameter").map((definition) => definition.node);
  return ownNodes(definitions).filter((part) => isFunction(part) && holderOf(sourceCode, part)?.name === variable.name);
}
