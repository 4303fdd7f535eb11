// A look at the text, far cheaper than the analysis. A false hint costs only time.
import type { KnownFunction } from "./known-functions.js";

const HINTS = [
  /mightThrow|safeWrap|resultify|Result</,
  /\b(?<!\b(?:assert|t)\.)(?:ok|err)(?:[(<]| as )/,
  /await-to-js|es-toolkit|radash|tryaway|semola/,
  // `return [null, data]` and `[data, null]`. Each starts at its bracket, which is quick to search for.
  /\[(?=\s*(?:(?:null|undefined|void 0)\b[^,\]]*)?,)(?<=(?:return|[>?:])[\s(]*\[)/,
  /\](?<=,\s*(?:null|undefined|void 0)(?: as \w+|!)?,?\s*\])/,
];

function isNamedIn(text: string, { name }: KnownFunction): boolean {
  const last = name.slice(name.lastIndexOf(".") + 1);
  return last === "default" || last === "*" || text.includes(last);
}

export function hintsAtResults(text: string, configured: readonly KnownFunction[]): boolean {
  return HINTS.some((hint) => hint.test(text)) || configured.some((known) => isNamedIn(text, known));
}
