import { ancestorsOf, cached, isFunction, ownNodes, type Call, type FunctionNode, type Node } from "../../parse/ast.js";
import { keyOf, lastName, nameOfFunction, pathOf, withCasts } from "../../parse/expressions.js";
import { declaredBy, scopeAt, variableOf, type Variable } from "../../parse/scopes.js";
import { demandBody, textOf } from "../../parse/source.js";
import { localFunction } from "../bindings/definitions.js";
import { importOf } from "../bindings/imports.js";
import type { FileModel } from "../file.js";
import { hostSays, isGivenTo, traitsOf } from "./hosts.js";
import { importedModule } from "./other-modules.js";
import { pathsWithToString } from "./sent-as-text.js";

/** The end of a function's text in brackets, and what is done with it: `(${task})()`. */
const BUILDS_CALL = /(?:\$\{[^}\n]*\}|[+,] ?["'])\)[(.]|\.evaluat/;

/** `$name$`: a hole that is filled in the function's text before it runs. */
const PLACEHOLDER = /^\$\w+\$$/;

/** The function that is called, with its file: this one, or one that it imports and that builds code. */
function helperBehind(file: FileModel, callee: Node): [FileModel, FunctionNode | undefined] {
  const imported = importOf(file, callee);
  const module = imported && importedModule(file, imported.module, (text) => BUILDS_CALL.test(text));
  if (!module) return [file, localFunction(file, callee)];
  const isIt = (fn: FunctionNode): boolean =>
    (fn.parent.type === "ExportDefaultDeclaration" ? "default" : nameOfFunction(fn)) === imported.name;
  return [module, ownNodes(module.program.body).filter(isFunction).find(isIt)];
}

/** Whether a function of the project turns the argument into text. */
function isParameterTakenAsText(caller: FileModel, call: Call, argument: Node, seen: Set<Variable>): boolean {
  const [file, helper] = helperBehind(caller, call.callee);
  const parameter = helper?.params[call.arguments.findIndex((each) => each === argument)];
  const variable = parameter && variableOf(file, parameter.type === "AssignmentPattern" ? parameter.left : parameter);
  if (!helper || !variable) return false;
  // A body that was left out is worth parsing only if its text, or the file's, looks the part.
  const name = variable.name.replaceAll("$", "\\$");
  const asText = new RegExp(
    String.raw`(?:\$\{|\+=?)\s*${name}\b|\b${name}(?:\s*\+|\.toString)|(?:String|\.call|[eE]val|xecute|erialize|Worker)\w*\(\s*${name}\b`,
  );
  if (asText.test(textOf(file, helper.body)) || BUILDS_CALL.test(file.text)) demandBody(file, helper);
  return isVariableTakenAsText(file, variable, seen);
}

/** Whether the function that `value` evaluates to is turned into text, here or through a variable. */
function isTakenAsText(file: FileModel, value: Node, seen: Set<Variable>): boolean {
  const node = withCasts(value);
  const { parent } = node;
  if (!parent) return false;
  switch (parent.type) {
    case "CallExpression":
    case "NewExpression":
      if (parent.callee.type === "MemberExpression" && parent.callee.object.type === "Literal")
        return lastName(parent.callee) === "concat";
      return hostSays(file, "sendsFunction", parent)
        ? parent.callee !== node
        : isParameterTakenAsText(file, parent, node, seen);
    case "MemberExpression":
      return parent.object === node && keyOf(parent) === "toString";
    case "TemplateLiteral":
      return parent.parent.type !== "TaggedTemplateExpression" || pathOf(parent.parent.tag) === "String.raw";
    case "ArrayExpression":
      return isListTakenAsText(file, parent, seen);
    case "BinaryExpression":
      return parent.operator === "+";
    case "AssignmentExpression":
      return parent.operator === "+=" || (parent.right === node && isPathTakenAsText(file, pathOf(parent.left)));
    case "Property":
      if (isPathTakenAsText(file, keyOf(parent)) || isGivenTo(file, "sendsMethods", node)) return true;
      return /^(?:func|function)$/.test(keyOf(parent) ?? "") && isTakenAsText(file, parent.parent, seen);
    case "MethodDefinition":
    case "PropertyDefinition":
      return isPathTakenAsText(file, keyOf(parent));
    case "VariableDeclarator":
      return parent.init === node && isVariableTakenAsText(file, declaredBy(file, parent)[0], seen);
    default:
      return false;
  }
}

/** `[…].join("")`, `[…].map(String)`, or a list that goes where a function would be text. */
function isListTakenAsText(file: FileModel, list: Node, seen: Set<Variable>): boolean {
  const call = list.parent?.type === "MemberExpression" ? list.parent.parent : undefined;
  if (call?.type !== "CallExpression") return isTakenAsText(file, list, seen);
  return lastName(call.callee) === "join" || call.arguments.some((argument) => pathOf(argument) === "String");
}

const namesWithToString = cached(
  ({ text }: FileModel) => new Set(pathsWithToString(text).map((path) => path.split(".").at(-1))),
);

/** Members have no references to follow, so `.name.toString()` anywhere in the file counts. */
function isPathTakenAsText(file: FileModel, path: string | undefined): boolean {
  return path !== undefined && namesWithToString(file).has(path.slice(path.lastIndexOf(".") + 1));
}

function isVariableTakenAsText(file: FileModel, variable: Variable | undefined, seen: Set<Variable>): boolean {
  if (!variable || seen.has(variable)) return false;
  seen.add(variable);
  return variable.references.some((use) => use.isRead() && isTakenAsText(file, use.identifier, seen));
}

function hasSendingDirective(file: FileModel, node: Node): boolean {
  const body = isFunction(node) ? node.body : node;
  if (body.type !== "BlockStatement" && body.type !== "Program") return false;
  const directives = traitsOf(file, "sendingDirective");
  return body.body.some((each) => each.type === "ExpressionStatement" && directives.includes(each.directive ?? ""));
}

function runsElsewhere(file: FileModel, node: Node): boolean {
  if (node.type === "Program") return hasSendingDirective(file, node);
  const declares = node.type === "FunctionDeclaration" || node.type === "ClassDeclaration";
  if (!declares && !isFunction(node) && node.type !== "ClassExpression") return false;
  const seen = new Set<Variable>();
  return (
    hasSendingDirective(file, node) ||
    scopeAt(file, node).through.some((use) => PLACEHOLDER.test(use.identifier.name)) ||
    (declares ? isVariableTakenAsText(file, declaredBy(file, node)[0], seen) : isTakenAsText(file, node, seen))
  );
}

const checkerFor = cached((file: FileModel) => cached((node: Node) => runsElsewhere(file, node)));

/** Whether the node stands in a function that runs where this file's imports do not exist. */
export function isInSerializedFunction(file: FileModel, node: Node): boolean {
  const ancestors = ancestorsOf(node);
  const outermost = ancestors.findLast(isFunction);
  const names = outermost ? [nameOfFunction(outermost), outermost.id?.name] : [];
  return ancestors.some(checkerFor(file)) || !!file.facts.serializedElsewhere?.some((name) => names.includes(name));
}
