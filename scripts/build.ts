// Builds dist/.
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { buildCli } from "./build/cli.js";
import { AS_COMMONJS, BUNDLE } from "./build/options.js";
import { buildPlugin } from "./build/plugin.js";
import { buildRuntime } from "./build/runtime.js";

async function buildCodemod(): Promise<void> {
  const entryPoints = { codemod: "src/codemod/entry.ts", "codemod-transform": "src/codemod/transform.ts" };
  await build({ ...BUNDLE, ...AS_COMMONJS, entryPoints, outdir: "dist", outExtension: { ".js": ".cjs" } });
}

rmSync("dist", { recursive: true, force: true });
await Promise.all([buildRuntime(), buildPlugin(), buildCli(), buildCodemod()]);
