import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import ts from "typescript";

const NAMES = ["index", "chain"];
const OUT = "dist/runtime";

function importingCommonJs(file: string): string {
  return readFileSync(file, "utf8").replaceAll("./index.js", "./index.cjs");
}

/** One output for each source file, so that `/chain` shares the runtime's class. */
export async function buildRuntime(): Promise<void> {
  const entryPoints = NAMES.map((name) => `src/runtime/${name}.ts`);
  const options = { entryPoints, outdir: OUT, target: "es2018" };
  await build({ ...options, format: "esm" });
  await build({ ...options, format: "cjs", platform: "node", outExtension: { ".js": ".cjs" } });
  ts.createProgram(entryPoints, {
    declaration: true,
    emitDeclarationOnly: true,
    strict: true,
    types: [],
    lib: ["lib.es2018.d.ts"],
    rootDir: "src/runtime",
    outDir: OUT,
  }).emit();
  for (const name of NAMES) {
    writeFileSync(`${OUT}/${name}.cjs`, importingCommonJs(`${OUT}/${name}.cjs`));
    writeFileSync(`${OUT}/${name}.d.cts`, importingCommonJs(`${OUT}/${name}.d.ts`));
  }
}
