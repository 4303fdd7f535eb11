import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { keyOf, withoutCasts, type Node } from "../analysis/ast.js";
import { tuple, type Layout, type TupleShape } from "./shape.js";
import { isNullishLiteral, lastName } from "./syntax.js";
import { fixedValue, variableOf } from "./variables.js";

const ERROR_NAME = /^(?:err|error|exception|failure)$|(?:Err|Error|Exception|Failure)$/;

function isCaughtValue(sourceCode: TSESLint.SourceCode, node: Node): boolean {
  const definition = variableOf(sourceCode, node)?.defs[0];
  if (definition?.type !== "Parameter") return definition?.type === "CatchClause";
  const call = definition.node.parent;
  if (call?.type !== "CallExpression") return false;
  const position = { catch: 0, then: 1 }[lastName(call.callee) ?? ""];
  return position !== undefined && call.arguments[position] === definition.node;
}

function hasErrorFields({ properties }: TSESTree.ObjectExpression): boolean {
  const keys = properties.map((property) => property.type === "Property" && keyOf(property));
  return keys.includes("message") && (keys.includes("type") || keys.includes("code"));
}

function looksLikeError(sourceCode: TSESLint.SourceCode, expression: Node): boolean {
  const node = withoutCasts(expression);
  switch (node.type) {
    case "NewExpression":
      return ERROR_NAME.test(lastName(node.callee) ?? "");
    case "CallExpression":
      return (
        ERROR_NAME.test(lastName(node.callee) ?? "") ||
        node.arguments.some((a) => isCaughtValue(sourceCode, withoutCasts(a)))
      );
    case "ObjectExpression":
      return hasErrorFields(node);
    case "ConditionalExpression":
      return [node.consequent, node.alternate].some((branch) => looksLikeError(sourceCode, branch));
    case "LogicalExpression":
      return [node.left, node.right].some((side) => looksLikeError(sourceCode, side));
    case "MemberExpression":
      return ERROR_NAME.test(lastName(node) ?? "") || isCaughtValue(sourceCode, withoutCasts(node.object));
    case "Identifier": {
      const value = fixedValue(sourceCode, node);
      const isNewError = value?.type === "NewExpression" && looksLikeError(sourceCode, value);
      return isNewError || ERROR_NAME.test(node.name) || isCaughtValue(sourceCode, node);
    }
    default:
      return false;
  }
}

function isEmpty(element: Node | null | undefined): boolean {
  return !element || isNullishLiteral(element);
}

function emptyValueOf(element: Node | null | undefined): Layout["empty"] {
  if (!isEmpty(element)) return "nullish";
  return element && withoutCasts(element).type === "Literal" ? "null" : "undefined";
}

/** An array literal read as a result with its error in the given slot, if it can be one. */
export function asTuple(
  sourceCode: TSESLint.SourceCode,
  { elements }: TSESTree.ArrayExpression,
  errorSlot: 0 | 1,
): TupleShape | undefined {
  if (elements.length > 2 || elements.some((element) => element?.type === "SpreadElement")) return undefined;
  const error = elements[errorSlot];
  const data = elements[1 - errorSlot];
  if (!error || isEmpty(error)) return tuple({ errorSlot, canFail: false });
  if (!isEmpty(data) && !looksLikeError(sourceCode, error)) return undefined;
  return tuple({ errorSlot, empty: emptyValueOf(data), holdsThrown: isCaughtValue(sourceCode, withoutCasts(error)) });
}

/** The slot in which a function's literals hold errors: it takes one plain error there, and one success. */
export function errorSlotOf(
  sourceCode: TSESLint.SourceCode,
  literals: readonly TSESTree.ArrayExpression[],
): 0 | 1 | undefined {
  const pairs = literals.map(({ elements }) => elements);
  return ([0, 1] as const).find(
    (slot) =>
      pairs.some((pair) => pair.length > slot && isEmpty(pair[slot])) &&
      pairs.some((pair) => !!pair[slot] && looksLikeError(sourceCode, pair[slot])),
  );
}
