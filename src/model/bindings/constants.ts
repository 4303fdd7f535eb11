import type { Node } from "../../parse/ast.js";
import { withoutCasts } from "../../parse/expressions.js";
import { isReassigned, variableOf } from "../../parse/scopes.js";
import type { FileModel } from "../file.js";
import { isInitializedAt } from "./initialization.js";

export const CONSTANT_GLOBALS: ReadonlySet<string> = new Set(["undefined", "NaN", "Infinity"]);

export function isNumber(node: Node | undefined): boolean {
  return node?.type === "Literal" && typeof node.value === "number";
}

/** An expression with no effect, which gives an equal value whenever it is evaluated. */
export function isConstant(file: FileModel, wrapped: Node): boolean {
  const node = withoutCasts(wrapped);
  switch (node.type) {
    case "Literal":
      return true;
    case "TemplateLiteral":
      return node.expressions.length === 0;
    case "UnaryExpression":
      return node.operator !== "delete" && isNumber(node.argument);
    case "Identifier": {
      const variable = variableOf(file, node);
      if (!variable) return CONSTANT_GLOBALS.has(node.name);
      // Another module can reassign an import, and a `var` is read as undefined above its declaration.
      const varies = variable.defs.some(
        ({ type, parent }) =>
          type === "ImportBinding" || (parent?.type === "VariableDeclaration" && parent.kind === "var"),
      );
      return !varies && !isReassigned(variable) && isInitializedAt(file, variable, node);
    }
    case "ArrayExpression":
      return node.elements.every((element) => element && isConstant(file, element));
    case "ObjectExpression":
      return node.properties.every(
        (property) => property.type === "Property" && !property.computed && isConstant(file, property.value),
      );
    default:
      return false;
  }
}
