import path from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../packages.js";
import { copyFolder, installed, ratioAtMost, seconds, timeInTurns, workspace } from "./measure.js";
import type { Command, Figure } from "./measure.js";

const BASE_CONFIG = `import js from ${JSON.stringify(import.meta.resolve("@eslint/js"))};
import tseslint from ${JSON.stringify(import.meta.resolve("typescript-eslint"))};
export default [js.configs.recommended, ...tseslint.configs.recommended];
`;

const OUR_CONFIG = `import base from "./base.mjs";
import tryaway from ${JSON.stringify(pathToFileURL(path.join(ROOT, "dist/index.js")).href)};
export default [...base, tryaway.configs.recommended];
`;

export function eslintOverhead(rounds: number): Figure[] {
  const cwd = workspace("eslint", { "base.mjs": BASE_CONFIG, "ours.mjs": OUR_CONFIG });
  copyFolder("npm", "lib", path.join(cwd, "src/npm"));
  copyFolder("fastify", "lib", path.join(cwd, "src/fastify"));
  copyFolder("puppeteer-core", "src", path.join(cwd, "src/puppeteer"));
  const lint = (config: string, proof: RegExp): Command => ({
    args: [installed("eslint/bin/eslint.js"), "--config", config, "src"],
    cwd,
    proof,
  });
  const { base, ours } = timeInTurns(rounds, {
    base: lint("base.mjs", /\d+ problems/),
    ours: lint("ours.mjs", / tryaway\//),
  });
  return [
    seconds("ESLint's and typescript-eslint's recommended rules on npm, fastify and puppeteer-core", base),
    seconds("With `configs.recommended` added", ours),
    ratioAtMost("Ratio", ours / base, 1.05),
  ];
}
