import { RuleTester } from "@typescript-eslint/rule-tester";
import { RUNTIME } from "../tests/rule-cases.js";
import rule from "./no-nested-try.js";

const nest = (innerHandler) => `export function read(run) {
  try {
    const text = run();
    try {
      return JSON.parse(text);
    } catch (parseError) {
      ${innerHandler};
    }
  } catch (readError) {
    console.error(readError);
  }
}`;

const flat = (innerHandler) => `import { mightThrowSync } from "${RUNTIME}";

export function read(run) {
  const [readError, text] = mightThrowSync(() => run());
  if (readError) {
    console.error(readError);
    return;
  }
  const [parseError, parsed] = mightThrowSync(() => JSON.parse(text));
  if (parseError) {
    ${innerHandler};
  }
  return parsed;
}`;

const INNER_TRY = { line: 4, column: 5, endLine: 4, endColumn: 8 };

new RuleTester().run("no-nested-try", rule, {
  valid: [
    "try { a(); } catch {} try { b(); } catch {}",
    "try { run(() => { try { b(); } catch {} }); } catch {}",
    "try { try { b(); } finally { c(); } } catch {}",
    "try { try { b(); } catch {} } finally { c(); }",
    "try { a(); } catch {} finally { try { b(); } catch {} }",
    "try {\n// tryaway-ignore\ntry { b(); } catch {} } catch {}",
  ],
  invalid: [
    {
      code: nest("return null"),
      output: flat("return null").replace(/if \(parseError\)[^]*parsed;/, "return parseError ? null : parsed;"),
      errors: [{ messageId: "nested", ...INNER_TRY }],
    },
    {
      name: "an inner handler that throws still reaches the outer one, unless the suggestion is taken",
      code: nest("throw parseError"),
      output: `import { mightThrowSync } from "${RUNTIME}";

export function read(run) {
  const [readError, parsed] = mightThrowSync(() => {
    const text = run();
    const [parseError, result] = mightThrowSync(() => JSON.parse(text));
    if (parseError) {
      throw parseError;
    }
    return result;
  });
  if (readError) {
    console.error(readError);
    return;
  }
  return parsed;
}`,
      errors: [
        {
          messageId: "nested",
          ...INNER_TRY,
          suggestions: [{ messageId: "flatten", output: flat("throw parseError") }],
        },
      ],
    },
    {
      name: "says why there is no fix",
      code: "export function* f() { try { yield 1; } catch { try { yield 2; } catch {} } }",
      errors: [
        {
          messageId: "nestedWithoutFix",
          data: { why: "The try block yields, and a closure cannot. Move the `yield` out of the try block." },
          column: 49,
        },
      ],
    },
  ],
});
