// Each fixture's first comment says what must become of it: `converted`, `kept` or `either`.
// Its rewrite is stored beside it; `npx vitest run -u` updates those.
import fs from "node:fs";
import path from "node:path";
import { parseForESLint } from "@typescript-eslint/parser";
import { describe, expect, test } from "vitest";
import { rewrite } from "../src/engine/rewrite.js";
import { oxcParser, withScopes } from "../src/parse/parser.js";
import { fixturesIn, migrate, optionsWith, outputOf } from "./support/engine.js";
import { firstDifference, load } from "./support/faults.js";

function typescriptEslintParser(options) {
  return {
    ...oxcParser(options),
    parse(text) {
      const { ast } = parseForESLint(text, { filePath: options.filename, range: true, comment: true });
      return withScopes(text, ast, ast.comments);
    },
  };
}

describe.each(fixturesIn("behaviour", "layout", "shrunk").map((file) => [path.basename(file), file]))(
  "%s",
  (filename, file) => {
    const text = fs.readFileSync(file, "utf8");
    const loader = filename.endsWith(".jsx") ? "jsx" : "js";
    const result = migrate(text, { filename });

    test("is rewritten as stored", async () => {
      const statuses = new Set(result.sites.map(({ status }) => status));
      const forbidden = { converted: "skipped", kept: "converted", either: "missing" }[/expect: (\w+)/.exec(text)[1]];
      expect(statuses).not.toContain(forbidden);
      await expect(result.text).toMatchFileSnapshot(outputOf(file));
    });

    test.each([false, true])("behaves as before, exact: %s", async (exact) => {
      const { text: output } = migrate(text, { filename, exact });
      expect(
        await firstDifference(load(text, loader), load(output, loader), { seeds: 150, falsy: exact }),
      ).toBeUndefined();
    });

    test("is not changed by a second run", () => {
      expect(migrate(result.text, { filename }).text).toBe(result.text);
    });

    test.each(["\r\n", "\r"])("is rewritten alike with %j line ends", (lineEnd) => {
      const saved = (lf) => lf.replaceAll("\n", lineEnd);
      expect(migrate(saved(text), { filename }).text).toBe(saved(result.text));
    });
  },
);

test.each(fixturesIn("behaviour", "layout", "shrunk", "types"))("both parsers give the same edits: %s", (file) => {
  const text = fs.readFileSync(file, "utf8");
  const options = optionsWith({ filename: path.basename(file) });
  expect(rewrite(text, options, typescriptEslintParser(options))).toEqual(rewrite(text, options));
});
