import type { TSESTree } from "@typescript-eslint/utils";
import type { Node } from "../../parse/ast.js";
import { isNullishLiteral, keyOf, lastName, withoutCasts } from "../../parse/expressions.js";
import { variableOf } from "../../parse/scopes.js";
import { fixedValue } from "../bindings/definitions.js";
import type { FileModel } from "../file.js";
import { tuple, type Layout, type TupleShape } from "./shape.js";

const ERROR_NAME = /^(?:err|error|exception|failure)$|(?:Err|Error|Exception|Failure)$/;

function isCaughtValue(file: FileModel, node: Node): boolean {
  const definition = variableOf(file, node)?.defs[0];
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

function looksLikeError(file: FileModel, expression: Node): boolean {
  const node = withoutCasts(expression);
  switch (node.type) {
    case "NewExpression":
      return ERROR_NAME.test(lastName(node.callee) ?? "");
    case "CallExpression":
      return (
        ERROR_NAME.test(lastName(node.callee) ?? "") || node.arguments.some((a) => isCaughtValue(file, withoutCasts(a)))
      );
    case "ObjectExpression":
      return hasErrorFields(node);
    case "ConditionalExpression":
      return [node.consequent, node.alternate].some((branch) => looksLikeError(file, branch));
    case "LogicalExpression":
      return [node.left, node.right].some((side) => looksLikeError(file, side));
    case "MemberExpression":
      return ERROR_NAME.test(lastName(node) ?? "") || isCaughtValue(file, withoutCasts(node.object));
    case "Identifier": {
      const value = fixedValue(file, node);
      const isNewError = value?.type === "NewExpression" && looksLikeError(file, value);
      return isNewError || ERROR_NAME.test(node.name) || isCaughtValue(file, node);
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
  file: FileModel,
  { elements }: TSESTree.ArrayExpression,
  errorSlot: 0 | 1,
): TupleShape | undefined {
  if (elements.length > 2 || elements.some((element) => element?.type === "SpreadElement")) return undefined;
  const error = elements[errorSlot];
  const data = elements[1 - errorSlot];
  if (!error || isEmpty(error)) return tuple({ errorSlot, canFail: false });
  if (!isEmpty(data) && !looksLikeError(file, error)) return undefined;
  return tuple({ errorSlot, empty: emptyValueOf(data), holdsThrown: isCaughtValue(file, withoutCasts(error)) });
}

/** The slot in which a function's literals hold errors: it takes one plain error there, and one success. */
export function errorSlotOf(file: FileModel, literals: readonly TSESTree.ArrayExpression[]): 0 | 1 | undefined {
  const pairs = literals.map(({ elements }) => elements);
  return ([0, 1] as const).find(
    (slot) =>
      pairs.some((pair) => pair.length > slot && isEmpty(pair[slot])) &&
      pairs.some((pair) => !!pair[slot] && looksLikeError(file, pair[slot])),
  );
}
