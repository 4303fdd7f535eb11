// Builds dist/.
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { buildCli } from "./build/cli.js";
import { buildPlugin } from "./build/plugin.js";
import { buildRuntime } from "./build/runtime.js";

async function buildCodemod(): Promise<void> {
  await build({
    entryPoints: ["src/codemod.ts"],
    outfile: "dist/codemod.cjs",
    bundle: true,
    packages: "external",
    platform: "node",
    target: "node20.19",
    format: "cjs",
  });
}

rmSync("dist", { recursive: true, force: true });
await Promise.all([buildRuntime(), buildPlugin(), buildCli(), buildCodemod()]);
