// What runs while the argument of `mightThrow` is still being worked out.
import type { TSESTree } from "@typescript-eslint/utils";
import { ownNodes, pathOf, withoutCasts, type Node } from "../analysis/ast.js";
import { helperOf, isWrapper, type LintedFile } from "./file.js";
import { alternativesOf } from "./returns.js";
import { lastName, matchesName } from "./syntax.js";
import { localFunction, variableOf } from "./variables.js";

const PROMISE_GROUPS = /^Promise\.(?:all|allSettled|any|race)$/;
const PROMISE_METHODS: ReadonlySet<string | undefined> = new Set(["then", "catch", "finally"]);
const SAFE_GLOBALS =
  /^(?:console\.\w+|Math\.\w+|Date(?:\.now)?|String|Number|Boolean|Symbol|Map|Set|AbortController|AbortSignal\.timeout|Array\.isArray|Promise(?:\.\w+)?|(?:Type|Range|Syntax)?Error|fetch)$/;

type Invocation = TSESTree.CallExpression | TSESTree.NewExpression;

function cannotThrow(file: LintedFile, { callee }: Invocation): boolean {
  const name = pathOf(callee) ?? "";
  const root = callee.type === "MemberExpression" ? callee.object : callee;
  if (SAFE_GLOBALS.test(name) && !variableOf(file.sourceCode, root)) return true;
  if (file.settings.assumeSafe.some((pattern) => matchesName(pattern, name))) return true;
  return !!localFunction(file.sourceCode, callee)?.async || isWrapper(helperOf(file, callee));
}

function riskyPartsOf(file: LintedFile, value: Node): Node[] {
  return ownNodes([value]).filter(
    (node) =>
      node.type === "AwaitExpression" ||
      ((node.type === "CallExpression" || node.type === "NewExpression") && !cannotThrow(file, node)),
  );
}

/** The calls and awaits that feed the call which makes the promise. That call itself is taken to reject, not throw. */
export function unguardedParts(file: LintedFile, promise: Node): Node[] {
  const node = withoutCasts(promise);
  const inEach = (promises: readonly (Node | null)[]): Node[] =>
    promises.flatMap((part) => (part ? unguardedParts(file, part) : []));
  switch (node.type) {
    case "AwaitExpression":
      return [node];
    case "ConditionalExpression":
    case "LogicalExpression":
      return inEach(alternativesOf(node));
    case "ArrayExpression":
      return inEach(node.elements);
    case "SpreadElement":
      return inEach([node.argument]);
    case "MemberExpression":
      return inEach([node.object]);
    case "CallExpression":
    case "NewExpression": {
      if (PROMISE_GROUPS.test(pathOf(node.callee) ?? "")) return inEach(node.arguments);
      const takesCallbacks = PROMISE_METHODS.has(lastName(node.callee));
      const inArguments = takesCallbacks ? [] : node.arguments.flatMap((argument) => riskyPartsOf(file, argument));
      return [...inEach([node.callee]), ...inArguments];
    }
    default:
      return [];
  }
}
