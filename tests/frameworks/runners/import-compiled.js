import fs from "node:fs";
import { pathToFileURL } from "node:url";

/** The default export of compiled code. It is loaded from beside its source, so that its imports resolve. */
export async function importCompiled(code) {
  const file = "src/compiled.mjs";
  fs.writeFileSync(file, code);
  const loaded = await import(pathToFileURL(file)).finally(() => fs.rmSync(file));
  return loaded.default;
}
