import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import tryaway from "eslint-plugin-tryaway";
import globals from "globals";
import tseslint from "typescript-eslint";

/** What each room of src/ may import, as docs/architecture.md draws it. */
const MAY_TOUCH = {
  runtime: [],
  parse: [],
  hosts: [],
  model: ["parse", "hosts"],
  edit: ["parse"],
  rewrites: ["parse", "hosts", "model", "edit"],
  checks: ["parse", "hosts", "model", "edit"],
  verify: ["parse", "model"],
  engine: ["parse", "model", "edit", "rewrites", "verify"],
  project: ["parse", "hosts", "model", "edit", "rewrites", "engine"],
};
const FRONT_ENDS = ["cli", "eslint", "codemod"];
const ROOMS = [...Object.keys(MAY_TOUCH), ...FRONT_ENDS];

function holdArrows(room, allowed) {
  // src/project has a folder called runtime of its own.
  const others = ROOMS.filter((other) => other !== room && other !== "runtime" && !allowed.includes(other));
  const message = `src/${room} may touch ${allowed.join(", ") || "no other room"}: see docs/architecture.md.`;
  const patterns = [{ regex: `^(?:\\.\\./)+(?:${[...others, "rules"].join("|")})/`, message }];
  if (room in MAY_TOUCH && room !== "project")
    patterns.push({ regex: "^(?:node:(?:fs|child_process)|eslint$)", message: `src/${room} works on text alone.` });
  return {
    files: [`src/${room}/**/*.ts`],
    ignores: ["**/*.test.ts"],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  globalIgnores(["dist", "fixtures", "examples", ".cache"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  // The built plugin: run `npm run build` first.
  tryaway.configs.recommended,
  { files: ["rules/*.ts"], extends: [eslintPlugin.configs.recommended] },
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    ignores: ["**/*.test.ts", "tests/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  ROOMS.map((room) => holdArrows(room, MAY_TOUCH[room] ?? Object.keys(MAY_TOUCH))),
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
