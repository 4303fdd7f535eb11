// Each code block under a page's "Incorrect" heading must draw a finding of its rule, and none under "Correct" may.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.js";

function examplesUnder(page, heading) {
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`)) ?? "";
  return [...section.matchAll(/^```([jt]sx?)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));
}

function findings(rule, { language, code }) {
  const config = {
    files: [`**/*.${language}`],
    languageOptions: language.startsWith("ts") ? { parser } : { parserOptions: { ecmaFeatures: { jsx: true } } },
    plugins: { tryaway: plugin },
    rules: { [`tryaway/${rule}`]: "error" },
  };
  return new Linter().verify(code, config, `example.${language}`).map(({ ruleId, message }) => ruleId ?? message);
}

test("each rule has a page, and each page a rule", () => {
  const pages = Object.keys(plugin.rules).map((rule) => `${rule}.md`);
  expect(readdirSync("docs/rules").sort()).toEqual(pages.sort());
});

test("the generated headers and tables are current", () => {
  const { status, stdout, stderr } = spawnSync("npm", ["run", "docs", "--", "--check"], { encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
});

describe.each(Object.keys(plugin.rules))("%s", (rule) => {
  const examples = (heading) => examplesUnder(readFileSync(`docs/rules/${rule}.md`, "utf8"), heading);

  test("reports each incorrect example", () => {
    expect(examples("Incorrect")).not.toHaveLength(0);
    for (const example of examples("Incorrect"))
      expect(findings(rule, example), example.code).toContain(`tryaway/${rule}`);
  });

  test("accepts each correct example", () => {
    expect(examples("Correct")).not.toHaveLength(0);
    for (const example of examples("Correct")) expect(findings(rule, example), example.code).toEqual([]);
  });
});
