// What runs while the argument of `mightThrow` is still being worked out.
import { localFunction } from "../model/bindings/definitions.js";
import { hostSays } from "../model/environment/hosts.js";
import { isSafeCall } from "../model/flow/failures.js";
import { helperOf, isWrapper, type LintedFile } from "../model/tuples/linted-file.js";
import { alternativesOf } from "../model/types/returned-values.js";
import { isCall, ownNodes, type Call, type Node } from "../parse/ast.js";
import { lastName, pathOf, withoutCasts } from "../parse/expressions.js";

const PROMISE_GROUPS = /^Promise\.(?:all|allSettled|any|race)$/;
const PROMISE_METHODS: ReadonlySet<string | undefined> = new Set(["then", "catch", "finally"]);

function cannotThrow(file: LintedFile, call: Call): boolean {
  const { callee } = call;
  if (hostSays(file, "seldomThrows", call) || isSafeCall(file, call)) return true;
  return !!localFunction(file, callee)?.async || isWrapper(helperOf(file, callee));
}

function riskyPartsOf(file: LintedFile, value: Node): Node[] {
  return ownNodes([value]).filter(
    (node) => node.type === "AwaitExpression" || (isCall(node) && !cannotThrow(file, node)),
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
