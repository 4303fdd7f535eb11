import { ownNodes, withoutCasts, type FunctionNode, type Node } from "../analysis/ast.js";
import { alwaysExits } from "../analysis/exits.js";
import { isNullishLiteral } from "./syntax.js";

/** The expressions that can supply this one's value. */
export function alternativesOf(expression: Node): Node[] {
  const node = withoutCasts(expression);
  switch (node.type) {
    case "ConditionalExpression":
      return [node.consequent, node.alternate].flatMap(alternativesOf);
    case "LogicalExpression":
      return [node.left, node.right].flatMap(alternativesOf);
    case "SequenceExpression":
      return node.expressions.slice(-1).flatMap(alternativesOf);
    default:
      return [node];
  }
}

/** All that a function can return; `undefined` stands for no value. */
export function returnedValues({ body }: FunctionNode): (Node | undefined)[] {
  if (body.type !== "BlockStatement") return alternativesOf(body);
  const values = ownNodes([body])
    .filter((node) => node.type === "ReturnStatement")
    .flatMap(({ argument }) => (argument ? alternativesOf(argument) : [undefined]));
  return alwaysExits(body.body) ? values : [...values, undefined];
}

const OTHER_VALUES: ReadonlySet<string> = new Set([
  "BinaryExpression",
  "JSXElement",
  "JSXFragment",
  "Literal",
  "ObjectExpression",
  "TemplateLiteral",
  "UnaryExpression",
]);

/** A value that shows the code around it not to deal in tuples. */
export function isNeverTuple(node: Node): boolean {
  return OTHER_VALUES.has(node.type) && !isNullishLiteral(node);
}
