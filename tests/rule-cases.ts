// Rule tests in which `«…»` marks exactly what is reported.
import { RuleTester } from "@typescript-eslint/rule-tester";
import { afterAll, describe, it } from "vitest";

RuleTester.afterAll = afterAll;
RuleTester.describe = describe;
RuleTester.it = it;

export const RUNTIME = "eslint-plugin-tryaway/runtime";

export const IMPORT = `import { caught, err, mightThrow, mightThrowSync, ok, resultify, safeWrap, unwrap } from "${RUNTIME}";\n`;

const unmarked = (code) => code.replace(/[«»]/g, "");

function positionAfter(text) {
  const lines = unmarked(text).split("\n");
  return [lines.length, lines.at(-1).length + 1];
}

function markedRanges(code) {
  return [...code.matchAll(/«[^»]*»/g)].map(({ 0: marked, index }) => {
    const [line, column] = positionAfter(code.slice(0, index));
    const [endLine, endColumn] = positionAfter(code.slice(0, index) + marked);
    return { line, column, endLine, endColumn };
  });
}

/** A case is the body of an async function in a file that imports the runtime, or `{ file }` for a whole file. */
function expand(testCase) {
  if (typeof testCase === "string") return { name: testCase, code: `${IMPORT}async function run() {\n${testCase}\n}` };
  const { body, file, ...rest } = testCase;
  return { ...(file ? { name: file, code: file } : expand(body)), ...rest };
}

function invalid(messageId, testCase, extra = {}) {
  const { code, ...rest } = expand(testCase);
  return {
    ...rest,
    code: unmarked(code),
    errors: markedRanges(code).map((range) => ({ messageId, ...range, ...extra })),
  };
}

function withoutSuggestions(rule) {
  const create = (context) => {
    const report = (finding) => context.report({ ...finding, suggest: [] });
    return rule.create(Object.create(context, { report: { value: report } }));
  };
  return { ...rule, create };
}

/** Tests what is reported, and where. `reported` lists the cases by message id. */
export function testFindings(title, rule, { accepted = [], reported = {} }, config = undefined) {
  new RuleTester(config).run(title, withoutSuggestions(rule), {
    valid: accepted.map(expand),
    invalid: Object.entries(reported).flatMap(([id, cases]) => cases.map((testCase) => invalid(id, testCase))),
  });
}

/** Tests the text of suggestions. Each case is `[messageId, code, { suggestionId: output }]`. */
export function testSuggestions(rule, cases) {
  new RuleTester().run("suggestions", rule, {
    valid: [],
    invalid: cases.map(([id, testCase, outputs]) => {
      const suggestions = Object.entries(outputs).map(([messageId, output]) => ({
        messageId,
        output: expand(output).code,
      }));
      return invalid(id, testCase, { suggestions });
    }),
  });
}
