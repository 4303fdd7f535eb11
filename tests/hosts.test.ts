// The built plugin, under each host's own command.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { lintProject } from "./lint-project.js";

/** Each line that should draw a finding names the rule in a comment. */
const SAMPLE = `import { mightThrow, ok, safeWrap } from "eslint-plugin-tryaway/runtime";
export async function checked() {
  const [error, user] = await safeWrap(load);
  if (error !== null || !user.active) return null;
  return () => user.name;
}
export async function careless() {
  const [error, user] = await mightThrow(await load()); // no-misused-wrapper
  if (error) {} // no-swallowed-error
  return user.name; // no-unchecked-result
}
export async function mixed() {
  const [error, user] = await safeWrap(async () => save(await load(), await load())); // no-broad-try
  if (error) {
    throw ( // no-throw-in-result-function
      new Error("failed") // preserve-cause
    );
  }
  return ok(user);
}
`;

const COMPONENT = `<script setup lang="ts">
import { safeWrap } from "eslint-plugin-tryaway/runtime";
const [shownError, user] = await safeWrap(load);
const [, posts] = await safeWrap(load); // no-unchecked-result
const [error, tags] = await safeWrap<string[]>(load);
console.log(tags.length, posts); // no-unchecked-result
if (error) throw error;
</script>
<template><p v-if="shownError">Failed</p><p v-else>{{ user.name }}</p></template>
`;

function expected(files) {
  return Object.entries(files)
    .flatMap(([file, text]) =>
      text
        .split("\n")
        .flatMap((line, index) =>
          (/\/\/ ([a-z-]+)$/.exec(line) ?? []).slice(1).map((rule) => `${file}:${index + 1} ${rule}`),
        ),
    )
    .sort();
}

function eslintFindings(host, files) {
  const { stdout, stderr } = lintProject(files).run(host, "--format", "json", "src");
  expect(stderr).toBe("");
  return JSON.parse(stdout)
    .flatMap(({ filePath, messages }) =>
      messages.map(
        ({ line, ruleId, message }) =>
          `src/${path.basename(filePath)}:${line} ${ruleId?.replace("tryaway/", "") ?? message}`,
      ),
    )
    .sort();
}

describe.each(["ESLint 9", "ESLint 10"])("%s", (host) => {
  test("an ESM config, with espree, the TypeScript parser and Vue", () => {
    const sources = { "src/a.js": SAMPLE, "src/b.ts": SAMPLE, "src/c.vue": COMPONENT };
    const config = `
      import parser from "@typescript-eslint/parser";
      import tryaway from "eslint-plugin-tryaway";
      import vue from "vue-eslint-parser";
      export default [
        { files: ["**/*.ts"], languageOptions: { parser } },
        { files: ["**/*.vue"], languageOptions: { parser: vue, parserOptions: { parser } } },
        tryaway.configs.strict,
      ];`;
    expect(eslintFindings(host, { ...sources, "eslint.config.js": config })).toEqual(expected(sources));
  });

  test("a CommonJS config, with types from another file", () => {
    const sources = {
      "src/a.cjs": `const t = require("eslint-plugin-tryaway/runtime");\nt.mightThrowSync(run); // no-unchecked-result`,
      "src/cache.ts": "export declare const cache: { get(key: string): Promise<[string, Error | null]> };",
      "src/b.ts": `import { cache } from "./cache";\nexport const [value] = await cache.get("a"); // no-unchecked-result`,
    };
    const config = `
      const parser = require("@typescript-eslint/parser");
      const { configs } = require("eslint-plugin-tryaway");
      const languageOptions = { parser, parserOptions: { projectService: true } };
      module.exports = [{ files: ["**/*.ts"], languageOptions }, configs.recommended, configs.typeChecked];`;
    const tsconfig = JSON.stringify({ compilerOptions: { strict: true, lib: ["es2020"], types: [] } });
    expect(eslintFindings(host, { ...sources, "eslint.config.cjs": config, "tsconfig.json": tsconfig })).toEqual(
      expected(sources),
    );
  });
});

test("oxlint", () => {
  const sources = { "src/a.js": SAMPLE, "src/b.ts": SAMPLE };
  const rules = Object.fromEntries(expected(sources).map((finding) => [`tryaway/${finding.split(" ")[1]}`, "error"]));
  const config = { jsPlugins: ["eslint-plugin-tryaway"], categories: { correctness: "off" }, rules };
  const { stdout } = lintProject({ ...sources, ".oxlintrc.json": JSON.stringify(config) }).run(
    "oxlint",
    "--format",
    "json",
    "src",
  );
  const findings = JSON.parse(stdout).diagnostics.map(
    ({ filename, labels, code, message }) =>
      `${filename}:${labels[0]?.span.line} ${/^tryaway\((.*)\)$/.exec(code)?.[1] ?? message}`,
  );
  expect(findings.sort()).toEqual(expected(sources));
});

test("the declarations fit defineConfig, from ESM and CommonJS", () => {
  const use = "defineConfig(tryaway.configs.strict, { plugins: { tryaway }, extends: [tryaway.configs.typeChecked] });";
  const { stdout, status } = lintProject({
    "a.mts": `import { defineConfig } from "eslint/config"; import tryaway from "eslint-plugin-tryaway"; ${use}`,
    "b.cts": `import { defineConfig } from "eslint/config"; import tryaway = require("eslint-plugin-tryaway"); ${use}`,
    "tsconfig.json": JSON.stringify({
      compilerOptions: { strict: true, module: "nodenext", lib: ["es2023"], types: [], noEmit: true },
    }),
  }).run("tsc");
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});

test("loading the plugin loads neither TypeScript nor ESLint", () => {
  const script =
    'console.log(JSON.stringify([require("eslint-plugin-tryaway").meta.namespace, Object.keys(require.cache)]))';
  const [namespace, loaded] = JSON.parse(spawnSync(process.execPath, ["-e", script], { encoding: "utf8" }).stdout);
  expect(namespace).toBe("tryaway");
  expect(
    loaded.filter((file) => /node_modules[\\/](?:typescript|eslint|@typescript-eslint[\\/]utils)[\\/]/.test(file)),
  ).toEqual([]);
});

describe("the migration rules fix under each host", () => {
  const code = (name) => readFileSync(`fixtures/behaviour/${name}.mjs`, "utf8");
  const scripts = ["nested-logging", "escaping-let", "retry-loop"];
  const filesWith = (suffix) => Object.fromEntries(scripts.map((name) => [`src/${name}.mjs`, code(name + suffix)]));
  const component = (script) => `<template><p /></template>\n<script>\n${script}</script>\n`;
  const contents = (project, files) =>
    Object.fromEntries(
      Object.keys(files).map((name) => [name, readFileSync(path.join(project.directory, name), "utf8")]),
    );

  test.each(["ESLint 9", "ESLint 10"])("%s", (host) => {
    const config = `
      import tryaway from "eslint-plugin-tryaway";
      import vue from "vue-eslint-parser";
      export default [{ files: ["**/*.vue"], languageOptions: { parser: vue } }, tryaway.configs.strict];`;
    const project = lintProject({
      ...filesWith(""),
      "src/a.vue": component(code("escaping-let")),
      "eslint.config.js": config,
    });
    project.run(host, "--fix", "src");
    const fixed = { ...filesWith(".output"), "src/a.vue": component(code("escaping-let.output")) };
    expect(contents(project, fixed)).toEqual(fixed);
  });

  test("oxlint", () => {
    const rules = {
      "tryaway/no-nested-try": "error",
      "tryaway/no-escaping-let": "error",
      "tryaway/prefer-result": "error",
    };
    const project = lintProject({
      ...filesWith(""),
      ".oxlintrc.json": JSON.stringify({ jsPlugins: ["eslint-plugin-tryaway"], rules }),
    });
    project.run("oxlint", "--fix", "src");
    expect(contents(project, filesWith(""))).toEqual(filesWith(".output"));
  });
});
