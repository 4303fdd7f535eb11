import path from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../shared/packages.js";
import { copyFolder, installed, median, ratioAtMost, seconds, timeSideBySide, workspace } from "./measure.js";
import type { Command, Figure } from "./measure.js";

const BASE_CONFIG = `import js from ${JSON.stringify(import.meta.resolve("@eslint/js"))};
import tseslint from ${JSON.stringify(import.meta.resolve("typescript-eslint"))};
export default [js.configs.recommended, ...tseslint.configs.recommended];
`;

const OUR_CONFIG = `import base from "./base.mjs";
import tryaway from ${JSON.stringify(pathToFileURL(path.join(ROOT, "dist/index.js")).href)};
export default [...base, tryaway.configs.recommended];
`;

/** One pair's ratio is off by about as much as the target allows, so this section takes more of them. */
const PAIRS_PER_ROUND = 5;

export async function eslintOverhead(rounds: number): Promise<Figure[]> {
  const cwd = workspace("eslint", { "base.mjs": BASE_CONFIG, "ours.mjs": OUR_CONFIG });
  copyFolder("npm", "lib", path.join(cwd, "src/npm"));
  copyFolder("fastify", "lib", path.join(cwd, "src/fastify"));
  copyFolder("puppeteer-core", "src", path.join(cwd, "src/puppeteer"));
  const lint = (config: string, proof: RegExp): Command => ({
    args: [installed("eslint/bin/eslint.js"), "--config", config, "src"],
    cwd,
    proof,
  });
  const [base, ours] = [lint("base.mjs", /\d+ problems/), lint("ours.mjs", / tryaway\//)];
  const pairs = await timeSideBySide(rounds * PAIRS_PER_ROUND, base, ours);
  const ratios = pairs.map(([without, withOurs]) => withOurs / without);
  return [
    seconds(
      "ESLint's and typescript-eslint's recommended rules on npm, fastify and puppeteer-core",
      median(pairs.map(([time]) => time)),
    ),
    seconds("With `configs.recommended` added, run at the same time", median(pairs.map(([, time]) => time))),
    ratioAtMost(`Median ratio of ${pairs.length} pairs`, median(ratios), 1.05),
    { label: "Lowest and highest", value: `${Math.min(...ratios).toFixed(2)}× to ${Math.max(...ratios).toFixed(2)}×` },
  ];
}
