// Next.js's `redirect()` and its kin work by throwing, so a wrapper stops them unless the error is thrown again.
import type { TSESTree } from "@typescript-eslint/utils";
import { isFunction, ownNodes, withCasts, type FunctionNode, type Node } from "../analysis/ast.js";
import { nextNavigationOf } from "./exits.js";
import type { LintedFile } from "./file.js";
import { halvesOf, mentionsOf } from "./halves.js";
import { importOf } from "./imports.js";
import type { Origin } from "./origins.js";
import { callTaking, lastName } from "./syntax.js";
import { localFunction, readsOf, variableOf } from "./variables.js";
import { sameValueAs } from "./whole-error.js";

/** The navigation calls that a function makes, itself or through other functions in the file. */
export function navigationsIn(file: LintedFile, fn: FunctionNode, seen = new Set<Node>()): TSESTree.CallExpression[] {
  if (seen.has(fn)) return [];
  seen.add(fn);
  return ownNodes([fn.body]).flatMap((node) => {
    if (node.type !== "CallExpression") return [];
    if (nextNavigationOf(file, node.callee)) return [node];
    const called = localFunction(file.sourceCode, node.callee);
    const callbacks = /^(?:then|forEach|map)$/.test(lastName(node.callee) ?? "")
      ? node.arguments.filter((argument) => isFunction(argument))
      : [];
    return [...(called ? [called] : []), ...callbacks].flatMap((inner) => navigationsIn(file, inner, seen));
  });
}

function isThrown(file: LintedFile, value: Node, depth: number): boolean {
  if (value.parent?.type === "ThrowStatement") return true;
  const call = callTaking(value);
  if (!call) return false;
  const name = importOf(file.sourceCode, call.callee)?.name ?? lastName(call.callee) ?? "";
  if (/rethrow/i.test(name) || name === "reject") return true;
  const position = call.arguments.findIndex((argument) => argument === value);
  const parameter = localFunction(file.sourceCode, call.callee)?.params[position];
  const variable = parameter && depth > 0 ? variableOf(file.sourceCode, parameter) : undefined;
  return !!variable && readsOf(variable).some((read) => isThrown(file, withCasts(read), depth - 1));
}

/** Whether the error is thrown again, or the tuple goes to code that may do so. */
export function mayRethrow(file: LintedFile, origin: Origin): boolean {
  const halves = halvesOf(file, origin);
  const errors = mentionsOf(halves, "error").flatMap((error) => sameValueAs(file, error));
  return mentionsOf(halves, "tuple").length > 0 || errors.some((error) => isThrown(file, error, 1));
}
