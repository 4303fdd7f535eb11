import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import tryaway from "eslint-plugin-tryaway";
import globals from "globals";
import tseslint from "typescript-eslint";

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
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
