// Builds dist/: bundles by esbuild, declarations by the compiler.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type BuildOptions } from "esbuild";
import ts from "typescript";

const node: BuildOptions = { bundle: true, packages: "external", platform: "node", target: "node20.19" };
const commonJs: BuildOptions = { format: "cjs", outExtension: { ".js": ".cjs" } };

function importCommonJs(file: string): string {
  return readFileSync(file, "utf8").replaceAll("./index.js", "./index.cjs");
}

/** One output for each source file, so that `/chain` shares the runtime's classes. */
async function buildRuntime(): Promise<void> {
  const entryPoints = ["src/runtime/index.ts", "src/runtime/chain.ts"].filter((file) => existsSync(file));
  const outdir = "dist/runtime";
  await build({ entryPoints, outdir, target: "es2018", format: "esm" });
  await build({ entryPoints, outdir, target: "es2018", platform: "node", ...commonJs });
  ts.createProgram(entryPoints, {
    declaration: true,
    emitDeclarationOnly: true,
    strict: true,
    types: [],
    rootDir: "src/runtime",
    outDir: outdir,
  }).emit();
  for (const entry of entryPoints) {
    const output = entry.replace("src/", "dist/").replace(/\.ts$/, "");
    writeFileSync(`${output}.cjs`, importCommonJs(`${output}.cjs`));
    writeFileSync(`${output}.d.cts`, importCommonJs(`${output}.d.ts`));
  }
}

async function buildTools(): Promise<void> {
  await build({ ...node, entryPoints: { index: "src/index.ts" }, outdir: "dist", format: "esm" });
}

rmSync("dist", { recursive: true, force: true });
await Promise.all([buildRuntime(), buildTools()]);
