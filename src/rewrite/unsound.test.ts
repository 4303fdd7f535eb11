import { expect, test } from "vitest";
import { optionsWith } from "../../tests/support/engine.js";
import { oxcParser } from "../parse/parser.js";
import { rewrite } from "./index.js";

const TEXT = "try { first(); } catch {}\ntry { second(); } catch {}\n";

/** Rewrites with a parser that finds an error wherever the pattern matches. */
function rewriteRefusing(pattern) {
  const options = optionsWith();
  return rewrite(TEXT, options, { ...oxcParser(options), countErrors: (text) => (pattern.test(text) ? 1 : 0) });
}

test("a site whose output would not parse is left, and the others are converted", () => {
  const { text, sites } = rewriteRefusing(/=> first/);
  expect(sites.map(({ reason, status }) => reason ?? status)).toEqual(["unsafe-output", "converted"]);
  expect(text).toContain("try { first(); } catch {}\nvoid mightThrowSync(() => second());");
});

test("a file whose import would not parse is left whole", () => {
  const { text, sites } = rewriteRefusing(/^import/);
  expect(sites.map(({ reason }) => reason)).toEqual(["unsafe-output", "unsafe-output"]);
  expect(text).toBe(TEXT);
});
