import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

const ROOT = path.resolve(import.meta.dirname, "..");

export const COMMANDS = {
  "ESLint 9": "tests/older-tools/node_modules/eslint/bin/eslint.js",
  "ESLint 10": "node_modules/eslint/bin/eslint.js",
  oxlint: "node_modules/oxlint/bin/oxlint",
  tryaway: "dist/cli.js",
  tsc: "node_modules/typescript/bin/tsc",
};

const LINKS = {
  "eslint-plugin-tryaway": ".",
  "@typescript-eslint": "node_modules/@typescript-eslint",
  "vue-eslint-parser": "node_modules/vue-eslint-parser",
  eslint: "node_modules/eslint",
};

/** A project outside the checkout, with the built plugin and the parsers installed. Lasts for one test. */
export function lintProject(files) {
  const directory = realpathSync(mkdtempSync(path.join(tmpdir(), "tryaway-lint-")));
  onTestFinished(() => rmSync(directory, { recursive: true }));

  function write(name, text) {
    mkdirSync(path.dirname(path.join(directory, name)), { recursive: true });
    writeFileSync(path.join(directory, name), text);
  }

  function run(command, ...args) {
    return spawnSync(process.execPath, [path.join(ROOT, COMMANDS[command]), ...args], {
      cwd: directory,
      encoding: "utf8",
    });
  }

  for (const [name, text] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) write(name, text);
  mkdirSync(path.join(directory, "node_modules"));
  for (const [name, target] of Object.entries(LINKS)) {
    symlinkSync(path.join(ROOT, target), path.join(directory, "node_modules", name), "junction");
  }
  return { directory, write, run };
}
