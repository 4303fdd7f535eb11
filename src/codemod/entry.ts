import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Transform from "./transform.js";

// jscodeshift puts Babel in front of every `require`. That is slow, and breaks the parser's ES modules.

interface Compilable {
  _compile(code: string, filename: string): unknown;
}

const load = createRequire(import.meta.url);

function withoutBabel<T>(run: () => T): T {
  const loaders = load.extensions;
  const hooked = { ...loaders };
  const plain = (module: unknown, filename: string): unknown =>
    (module as Compilable)._compile(readFileSync(filename, "utf8"), filename);
  for (const extension of [".js", ".cjs"]) if (hooked[extension]) loaders[extension] = plain;
  try {
    return run();
  } finally {
    Object.assign(loaders, hooked);
  }
}

export const { transformFor } = withoutBabel(() => {
  const transform = load("./codemod-transform.cjs") as typeof Transform;
  // It would otherwise load on first use, when Babel is back.
  transform.loadParser();
  return transform;
});
