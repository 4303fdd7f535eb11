import type { TSESTree } from "@typescript-eslint/types";
import { ancestorsOf, endOf, functionOf, isFunction, pathOf, startOf, withoutCasts, type Node } from "./ast.js";
import type { Source } from "./source.js";
import {
  assignedValue,
  functionNamedBy,
  isInitializedAt,
  isReassigned,
  startsAtGlobal,
  variableOf,
  type Variable,
} from "./variables.js";

export interface ThrowContext {
  readonly source: Source;
  readonly assumeSafe: readonly string[];
  /** Takes inner handlers not to throw. This changes behaviour, and serves a labelled suggestion only. */
  readonly trustInnerHandlers: boolean;
}

const CONSTANT_GLOBALS = new Set(["undefined", "NaN", "Infinity"]);
const CONSOLE_LOGGING = /^console\.(?:log|info|warn|error|debug|trace)$/;
const PLAIN_ERROR = /^(?:Type|Range|Syntax)?Error$/;

export function isConsoleLogging(source: Source, call: TSESTree.CallExpression): boolean {
  return CONSOLE_LOGGING.test(pathOf(call.callee) ?? "") && startsAtGlobal(source, call.callee);
}

function isAssumedSafe({ source, assumeSafe }: ThrowContext, call: TSESTree.CallExpression): boolean {
  const parts = pathOf(call.callee)?.split(".") ?? [];
  const matches = (pattern: string[]): boolean =>
    pattern.length === parts.length && pattern.every((part, index) => part === "*" || part === parts[index]);
  return isConsoleLogging(source, call) || assumeSafe.some((pattern) => matches(pattern.split(".")));
}

/** `this` throws in a derived constructor until `super()` has run. */
export function isThisReady(node: Node): boolean {
  const owner = ancestorsOf(node).find(
    (ancestor) => isFunction(ancestor) && ancestor.type !== "ArrowFunctionExpression",
  );
  const method = owner?.parent;
  if (method?.type !== "MethodDefinition" || method.kind !== "constructor") return true;
  if (!method.parent.parent.superClass) return true;
  return (method.value.body?.body ?? []).some(
    (statement) =>
      statement.type === "ExpressionStatement" &&
      statement.expression.type === "CallExpression" &&
      statement.expression.callee.type === "Super" &&
      endOf(statement) <= startOf(node),
  );
}

/** The variable behind an assignment's target, if writing to it cannot throw. */
export function writableVariable(source: Source, target: Node): Variable | undefined {
  const variable = target.type === "Identifier" ? variableOf(source, target) : undefined;
  const mutable = variable?.defs.every(
    (definition) =>
      definition.type === "Parameter" ||
      definition.type === "CatchClause" ||
      (definition.type === "Variable" && ["let", "var"].includes(definition.parent.kind)),
  );
  return variable && mutable && isInitializedAt(source, variable, target) ? variable : undefined;
}

function isNumber(node: Node | undefined): boolean {
  return node?.type === "Literal" && typeof node.value === "number";
}

function isCounting(node: Node): boolean {
  if (node.type === "UpdateExpression") return true;
  return node.type === "AssignmentExpression" && ["+=", "-="].includes(node.operator) && isNumber(node.right);
}

/** A variable that only ever holds a number, so that `++` calls nobody's `valueOf`. */
function isCounter(source: Source, target: Node): boolean {
  const variable = writableVariable(source, target);
  if (!variable?.defs.every((definition) => definition.type === "Variable")) return false;
  return variable.references.every(
    (use) => !use.isWrite() || isNumber(assignedValue(use)) || isCounting(use.identifier.parent),
  );
}

function identifierCanThrow(source: Source, node: TSESTree.Identifier): boolean {
  const variable = variableOf(source, node);
  return variable ? !isInitializedAt(source, variable, node) : !CONSTANT_GLOBALS.has(node.name);
}

function isPlainError(source: Source, node: TSESTree.NewExpression): boolean {
  return (
    PLAIN_ERROR.test(pathOf(node.callee) ?? "") &&
    startsAtGlobal(source, node.callee) &&
    node.arguments.every((argument) => argument.type === "Literal" && typeof argument.value === "string")
  );
}

/** False only where running the node is sure not to throw. Any property read can: it may be a getter, or of null. */
export function canThrow(context: ThrowContext, wrapped: Node): boolean {
  const { source } = context;
  const any = (...nodes: (Node | null)[]): boolean => nodes.some((child) => child && canThrow(context, child));
  const node = withoutCasts(wrapped);
  switch (node.type) {
    case "ArrowFunctionExpression":
    case "BreakStatement":
    case "ContinueStatement":
    case "EmptyStatement":
    case "FunctionExpression":
    case "Literal":
      return false;
    case "Identifier":
      return identifierCanThrow(source, node);
    case "ThisExpression":
      return !isThisReady(node);
    case "TemplateLiteral":
      return node.expressions.length > 0;
    case "ArrayExpression":
      return any(...node.elements);
    case "ObjectExpression":
      return any(...node.properties);
    case "Property":
      return node.computed || any(node.value);
    case "UnaryExpression":
      return ["!", "typeof", "void"].includes(node.operator) ? any(node.argument) : !isNumber(node.argument);
    case "BinaryExpression":
      return !isPlainComparison(node) || any(node.left, node.right);
    case "LogicalExpression":
      return any(node.left, node.right);
    case "ConditionalExpression":
    case "IfStatement":
      return any(node.test, node.consequent, node.alternate);
    case "UpdateExpression":
      return !isCounter(source, node.argument);
    case "AssignmentExpression":
      if (isCounting(node)) return !isCounter(source, node.left);
      return (
        !["=", "||=", "&&=", "??="].includes(node.operator) || !writableVariable(source, node.left) || any(node.right)
      );
    case "CallExpression":
      return !isAssumedSafe(context, node) || any(...node.arguments);
    case "NewExpression":
      return !isPlainError(source, node);
    case "ExpressionStatement":
      return any(node.expression);
    case "VariableDeclaration":
      return node.kind.endsWith("using") || any(...node.declarations);
    case "VariableDeclarator":
      return node.id.type !== "Identifier" || any(node.init);
    case "ReturnStatement":
      return awaitsItsValue(node) || any(node.argument);
    case "BlockStatement":
      return any(...node.body);
    case "TryStatement":
      if (node.handler && context.trustInnerHandlers) return any(node.finalizer);
      return any(node.handler ?? node.block, node.finalizer);
    case "CatchClause":
      return (node.param !== null && node.param.type !== "Identifier") || any(node.body);
    default:
      return true;
  }
}

/** A comparison that converts neither side. */
function isPlainComparison({ operator, left, right }: TSESTree.BinaryExpression): boolean {
  const withNull = [left, right].some((side) => side.type === "Literal" && side.raw === "null");
  return operator === "===" || operator === "!==" || (withNull && (operator === "==" || operator === "!="));
}

/** In an async generator, `return value` awaits the value inside the try. */
export function awaitsItsValue(node: TSESTree.ReturnStatement): boolean {
  const owner = functionOf(node);
  return node.argument !== null && owner !== undefined && owner.async && owner.generator;
}

/** Whether an awaited operand can only fail by rejecting, so that it needs no closure. */
export function failsOnlyByRejecting(context: ThrowContext, node: Node): boolean {
  if (node.type === "Identifier") return !canThrow(context, node);
  if (node.type !== "CallExpression") return false;
  const callee = functionNamedBy(context.source, node.callee);
  if (!callee?.async || callee.generator) return false;
  return ![node.callee, ...node.arguments].some((part) => canThrow(context, part));
}

/** An expression with no effect, which gives an equal value whenever it is evaluated. */
export function isConstant(source: Source, wrapped: Node): boolean {
  const node = withoutCasts(wrapped);
  switch (node.type) {
    case "Literal":
      return true;
    case "TemplateLiteral":
      return node.expressions.length === 0;
    case "UnaryExpression":
      return node.operator !== "delete" && isNumber(node.argument);
    case "Identifier": {
      const variable = variableOf(source, node);
      if (!variable) return CONSTANT_GLOBALS.has(node.name);
      // Another module can reassign an import, and a `var` is read as undefined above its declaration.
      const varies = variable.defs.some(
        ({ type, parent }) =>
          type === "ImportBinding" || (parent?.type === "VariableDeclaration" && parent.kind === "var"),
      );
      return !varies && !isReassigned(variable) && isInitializedAt(source, variable, node);
    }
    case "ArrayExpression":
      return node.elements.every((element) => element && isConstant(source, element));
    case "ObjectExpression":
      return node.properties.every(
        (property) => property.type === "Property" && !property.computed && isConstant(source, property.value),
      );
    default:
      return false;
  }
}
