import { createRequire } from "node:module";

const load = createRequire(import.meta.url);

/** A library that is loaded on first use: most ESLint runs need few of them, and each costs milliseconds. */
export function lazy<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => (library ??= load(name) as Library);
}
