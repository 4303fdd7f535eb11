// Next.js's `redirect()` and its kin work by throwing, so a wrapper stops them unless the error is thrown again.
import type { TSESTree } from "@typescript-eslint/utils";
import { localFunction } from "../model/bindings/definitions.js";
import { importOf } from "../model/bindings/imports.js";
import { hostSays } from "../model/environment/hosts.js";
import type { LintedFile } from "../model/tuples/linted-file.js";
import type { Origin } from "../model/tuples/origins.js";
import { mentionsOf, tupleUsesOf } from "../model/tuples/slots.js";
import { isFunction, ownNodes, type FunctionNode, type Node } from "../parse/ast.js";
import { callTaking, lastName, withCasts } from "../parse/expressions.js";
import { readsOf, variableOf } from "../parse/scopes.js";
import { sameValueAs } from "./whole-error.js";

/** The navigation calls that a function makes, itself or through other functions in the file. */
export function navigationsIn(file: LintedFile, fn: FunctionNode, seen = new Set<Node>()): TSESTree.CallExpression[] {
  if (seen.has(fn)) return [];
  seen.add(fn);
  return ownNodes([fn.body]).flatMap((node) => {
    if (node.type !== "CallExpression") return [];
    if (hostSays(file, "throwsControlFlow", node)) return [node];
    const called = localFunction(file, node.callee);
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
  const name = importOf(file, call.callee)?.name ?? lastName(call.callee) ?? "";
  if (/rethrow/i.test(name) || name === "reject") return true;
  const position = call.arguments.findIndex((argument) => argument === value);
  const parameter = localFunction(file, call.callee)?.params[position];
  const variable = parameter && depth > 0 ? variableOf(file, parameter) : undefined;
  return !!variable && readsOf(variable).some((read) => isThrown(file, withCasts(read), depth - 1));
}

/** Whether the error is thrown again, or the tuple goes to code that may do so. */
export function mayRethrow(file: LintedFile, origin: Origin): boolean {
  const tracked = tupleUsesOf(file, origin);
  const errors = mentionsOf(tracked, "error").flatMap((error) => sameValueAs(file, error));
  return mentionsOf(tracked, "tuple").length > 0 || errors.some((error) => isThrown(file, error, 1));
}
