import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { contains, functionOf, isTryCatch, ownAncestorsOf, type FunctionNode, type Node } from "../src/analysis/ast.js";
import { createRule } from "../src/eslint/create-rule.js";
import { failureAround, returnedLayoutAt, suggestion } from "../src/results/checks.js";
import { helperOf, isWrapper, openFile, type LintedFile } from "../src/results/file.js";
import type { Layout } from "../src/results/shape.js";
import { callTaking } from "../src/results/syntax.js";

const messages = {
  mixed: "This function returns results, so its callers do not expect it to throw. Return the error instead.",
  returnError: "Return the error as a result.",
} as const;

function isCaughtLocally(statement: Node): boolean {
  return ownAncestorsOf(statement).some((node) => isTryCatch(node) && contains(node.block, statement));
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
        if (!fn || !layout || isCaughtLocally(node) || isWrapped(file, fn)) return;
        context.report({
          node,
          messageId: "mixed",
          suggest: suggestion("returnError", returnInstead(file, node, layout)),
        });
      },
    };
  },
});
