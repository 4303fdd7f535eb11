import type { Linter, Rule } from "eslint";
import manifest from "../package.json" with { type: "json" };
import noBroadTry from "../rules/no-broad-try.js";
import noEscapingLet from "../rules/no-escaping-let.js";
import noMisusedWrapper from "../rules/no-misused-wrapper.js";
import noNestedTry from "../rules/no-nested-try.js";
import noSwallowedError from "../rules/no-swallowed-error.js";
import noThrowInResultFunction from "../rules/no-throw-in-result-function.js";
import noUncheckedResult from "../rules/no-unchecked-result.js";
import preferResult from "../rules/prefer-result.js";
import preserveCause from "../rules/preserve-cause.js";
import { TYPE_CHECKED } from "./eslint/open-file.js";

interface Plugin {
  readonly meta: { readonly name: string; readonly version: string; readonly namespace: string };
  readonly rules: Record<string, Rule.RuleModule>;
  readonly configs: {
    /** Finds unchecked results, and the try statements that hurt most. */
    readonly recommended: Linter.Config;
    /** Every rule. */
    readonly strict: Linter.Config;
    /** Knows results by their types, wherever the parser has type information. */
    readonly typeChecked: Linter.Config;
  };
}

const resultRules = {
  "no-misused-wrapper": noMisusedWrapper,
  "no-unchecked-result": noUncheckedResult,
};

const recommendedRules = {
  ...resultRules,
  "no-escaping-let": noEscapingLet,
  "no-nested-try": noNestedTry,
};

const allRules = {
  ...recommendedRules,
  "no-broad-try": noBroadTry,
  "no-swallowed-error": noSwallowedError,
  "no-throw-in-result-function": noThrowInResultFunction,
  "prefer-result": preferResult,
  "preserve-cause": preserveCause,
};

// Filled in last, because each config holds the plugin that holds it.
const plugins: NonNullable<Linter.Config["plugins"]> = {};

function configOf(name: string, rules: object): Linter.Config {
  const entries = Object.keys(rules).map((rule) => [`tryaway/${rule}`, "error"] as const);
  return { name: `tryaway/${name}`, plugins, rules: Object.fromEntries(entries) };
}

const plugin: Plugin = {
  meta: { name: manifest.name, version: manifest.version, namespace: "tryaway" },
  // typescript-eslint and ESLint describe the same rule object with types that do not overlap.
  rules: allRules as unknown as Plugin["rules"],
  configs: {
    recommended: configOf("recommended", recommendedRules),
    strict: configOf("strict", allRules),
    typeChecked: { ...configOf("typeChecked", resultRules), settings: { [TYPE_CHECKED]: true } },
  },
};

plugins["tryaway"] = plugin;

export default plugin;
