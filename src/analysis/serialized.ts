import type { TSESTree } from "@typescript-eslint/types";
import {
  ancestorsOf,
  cached,
  calleeName,
  isFunction,
  keyOf,
  pathOf,
  withCasts,
  type FunctionNode,
  type Node,
} from "./ast.js";
import { pathsWithToString, SENDS_AS_TEXT } from "./sent-as-text.js";
import type { Source } from "./source.js";
import { declaredBy, scopeAt, type Variable } from "./variables.js";

const SENDS_OR_HOISTS_BY_PATH =
  /^(?:(?:jest|vi)\.(?:mock|unstable_mockModule|hoisted)|(?:browser|driver|client)\.execute|cy\.origin|pool\.exec|Function\.prototype\.toString\.call)$/;

/** `$name$`: a hole that is filled in the function's text before it runs. */
const PLACEHOLDER = /^\$\w+\$$/;

function sendsElsewhere(call: TSESTree.CallExpression | TSESTree.NewExpression): boolean {
  return SENDS_AS_TEXT.test(calleeName(call) ?? "") || SENDS_OR_HOISTS_BY_PATH.test(pathOf(call.callee) ?? "");
}

/** Whether the function that `value` evaluates to is turned into text, here or through a variable. */
function isTakenAsText(source: Source, value: Node, seen: Set<Variable>): boolean {
  const node = withCasts(value);
  const { parent } = node;
  if (!parent) return false;
  switch (parent.type) {
    case "CallExpression":
    case "NewExpression":
      return parent.callee !== node && sendsElsewhere(parent);
    case "MemberExpression":
      return parent.object === node && keyOf(parent) === "toString";
    case "TemplateLiteral":
      return parent.parent.type !== "TaggedTemplateExpression";
    case "BinaryExpression":
      return parent.operator === "+";
    case "AssignmentExpression":
      return parent.operator === "+=" || (parent.right === node && isPathTakenAsText(source, pathOf(parent.left)));
    case "Property":
      if (isPathTakenAsText(source, keyOf(parent))) return true;
      return /^(?:func|function)$/.test(keyOf(parent) ?? "") && isTakenAsText(source, parent.parent, seen);
    case "MethodDefinition":
    case "PropertyDefinition":
      return isPathTakenAsText(source, keyOf(parent));
    case "VariableDeclarator":
      return parent.init === node && isVariableTakenAsText(source, declaredBy(source, parent)[0], seen);
    default:
      return false;
  }
}

const namesWithToString = cached(
  ({ text }: Source) => new Set(pathsWithToString(text).map((path) => path.split(".").at(-1))),
);

/** Members have no references to follow, so `.name.toString()` anywhere in the file counts. */
function isPathTakenAsText(source: Source, path: string | undefined): boolean {
  return path !== undefined && namesWithToString(source).has(path.slice(path.lastIndexOf(".") + 1));
}

function isVariableTakenAsText(source: Source, variable: Variable | undefined, seen: Set<Variable>): boolean {
  if (!variable || seen.has(variable)) return false;
  seen.add(variable);
  return variable.references.some((use) => use.isRead() && isTakenAsText(source, use.identifier, seen));
}

function isWorklet(node: Node): boolean {
  const body = isFunction(node) ? node.body : node;
  if (body.type !== "BlockStatement" && body.type !== "Program") return false;
  return body.body.some((statement) => statement.type === "ExpressionStatement" && statement.directive === "worklet");
}

function runsElsewhere(source: Source, node: Node): boolean {
  if (node.type === "Program") return isWorklet(node);
  const declares = node.type === "FunctionDeclaration" || node.type === "ClassDeclaration";
  if (!declares && !isFunction(node) && node.type !== "ClassExpression") return false;
  const seen = new Set<Variable>();
  return (
    isWorklet(node) ||
    scopeAt(source, node).through.some((use) => PLACEHOLDER.test(use.identifier.name)) ||
    (declares ? isVariableTakenAsText(source, declaredBy(source, node)[0], seen) : isTakenAsText(source, node, seen))
  );
}

/** The name under which a function would be exported. */
function nameOf(node: FunctionNode | undefined): string | undefined {
  const parent = node?.parent;
  if (parent?.type === "VariableDeclarator") return pathOf(parent.id);
  if (parent?.type === "AssignmentExpression" && parent.left.type === "MemberExpression")
    return node?.id?.name ?? keyOf(parent.left);
  return node?.id?.name;
}

const checkerFor = cached((source: Source) => cached((node: Node) => runsElsewhere(source, node)));

/** Whether the node stands in a function that runs where this file's imports do not exist. */
export function isInSerializedFunction(source: Source, node: Node, serializedElsewhere: readonly string[]): boolean {
  const ancestors = ancestorsOf(node);
  return (
    ancestors.some(checkerFor(source)) || serializedElsewhere.includes(nameOf(ancestors.findLast(isFunction)) ?? "")
  );
}
