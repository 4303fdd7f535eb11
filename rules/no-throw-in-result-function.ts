import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { failureAround, returnedLayoutAt, suggestion } from "../src/checks/suggestions/insert-check.js";
import { createRule } from "../src/eslint/create-rule.js";
import { openFile } from "../src/eslint/open-file.js";
import { pointsIn } from "../src/model/flow/control-flow.js";
import { isCaughtWithin } from "../src/model/flow/failures.js";
import { helperOf, isWrapper, type LintedFile } from "../src/model/tuples/linted-file.js";
import type { Layout } from "../src/model/tuples/shape.js";
import { functionOf, type FunctionNode, type Node } from "../src/parse/ast.js";
import { callTaking } from "../src/parse/expressions.js";

const messages = {
  mixed: "This function returns results, so its callers do not expect it to throw. Return the error instead.",
  returnError: "Return the error as a result.",
} as const;

function isCaughtLocally(file: LintedFile, statement: Node): boolean {
  return pointsIn(file, [statement]).some(
    (point) => point.kind === "throw" && isCaughtWithin({ has: () => true }, point),
  );
}

/** A wrapper turns what its closure throws into a result. */
function isWrapped(file: LintedFile, fn: FunctionNode): boolean {
  const isCalledAtOnce = fn.parent.type === "CallExpression" && fn.parent.callee === fn;
  const call = callTaking(isCalledAtOnce ? fn.parent : fn);
  const helper = call && helperOf(file, call.callee);
  return isWrapper(helper) || helper === "resultify";
}

function returnInstead(
  file: LintedFile,
  statement: TSESTree.ThrowStatement,
  layout: Layout,
): TSESLint.ReportFixFunction {
  const { argument, range } = statement;
  const [before, after] = failureAround(file, statement, layout);
  return (fixer) => [
    fixer.replaceTextRange([range[0], range[0] + "throw".length], "return"),
    fixer.insertTextBefore(argument, argument.type === "SequenceExpression" ? `${before}(` : before),
    fixer.insertTextAfter(argument, argument.type === "SequenceExpression" ? `)${after}` : after),
  ];
}

export default createRule<keyof typeof messages>({
  name: "no-throw-in-result-function",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow throwing from a function that returns results" },
    hasSuggestions: true,
    schema: [],
    messages,
  },
  create(context) {
    const file = openFile(context);
    if (!file?.mayHoldResults) return {};
    return {
      ThrowStatement(node) {
        const fn = functionOf(node);
        const layout = returnedLayoutAt(file, node);
        if (!fn || !layout || isCaughtLocally(file, node) || isWrapped(file, fn)) return;
        context.report({
          node,
          messageId: "mixed",
          suggest: suggestion("returnError", returnInstead(file, node, layout)),
        });
      },
    };
  },
});
