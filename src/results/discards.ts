// Values that nothing can look at.
import type { TSESTree } from "@typescript-eslint/utils";
import { isFunction, type Node } from "../analysis/ast.js";
import { helperOf, type LintedFile } from "./file.js";
import { resultOfCalling, shapeOf } from "./recognize.js";
import { returnedValues } from "./returns.js";
import { canFail } from "./shape.js";
import { lastName, withoutAwait } from "./syntax.js";

/** Functions that call back and throw away what the callback returns. */
const DROPS_RETURN: ReadonlySet<string | undefined> = new Set([
  "forEach",
  "setTimeout",
  "setInterval",
  "setImmediate",
  "queueMicrotask",
  "requestAnimationFrame",
  "nextTick",
  "addEventListener",
]);

/** The parts of an unused expression whose results are lost with it. */
export function lostResults(file: LintedFile, expression: Node): Node[] {
  const node = withoutAwait(expression);
  switch (node.type) {
    case "ConditionalExpression":
      return [node.consequent, node.alternate].flatMap((branch) => lostResults(file, branch));
    case "LogicalExpression":
      return lostResults(file, node.right);
    case "SequenceExpression":
      return node.expressions.slice(-1).flatMap((last) => lostResults(file, last));
    case "MemberExpression":
      return node.computed ? lostResults(file, node.object) : [];
    default: {
      const isSuccess = node.type === "CallExpression" && helperOf(file, node.callee) === "ok";
      return isSuccess || canFail(shapeOf(file, node, "sole")) ? [node] : [];
    }
  }
}

/** The results that a callback returns to a caller that drops them: `items.forEach((item) => save(item))`. */
export function lostByCallback(file: LintedFile, call: TSESTree.CallExpression): Node[] {
  if (!DROPS_RETURN.has(lastName(call.callee))) return [];
  const callback = call.arguments[lastName(call.callee) === "addEventListener" ? 1 : 0];
  if (!callback) return [];
  if (!isFunction(callback)) return canFail(resultOfCalling(file, callback)) ? [callback] : [];
  return returnedValues(callback).flatMap((value) => (value ? lostResults(file, value) : []));
}
