import { HOSTS } from "../../hosts/index.js";

function sendsFunction(callee: string): boolean {
  return HOSTS.some(({ packages, sendsFunction }) => !packages && sendsFunction?.written?.test(callee));
}

/** A file that holds none of these need not be searched. */
export const MAY_SERIALIZE = [".toString()", ".evaluat", "$eval(", "waitForFunction(", "addInitScript(", ".execute"];

const CALL_WITH_NAME =
  /\b(?:evaluat|eval\b|waitForFunction|addInitScript|execute)[\w$]*\(\s*(?:(?:"[^"\n]*"|'[^'\n]*'),\s*)?([\w$.]+)\s*[,)]/g;
const IMPORTED_NAMES = /\bimport\s([^;"'()]*?)\bfrom\s*["']\.|\b(?:const|let|var)\s([^;=]*)=\s*require\(["']\./g;

function calleeBefore(text: string, index: number, call: string): string {
  return (/\$*$/.exec(text.slice(Math.max(0, index - 2), index))?.[0] ?? "") + call.slice(0, call.indexOf("("));
}

/** `a.b` for each `a.b.toString()`. */
export function pathsWithToString(text: string): string[] {
  return Array.from(text.matchAll(/\.toString\(\)(?<=([\w$.]*)\.toString\(\))/g), ([, path = ""]) => path);
}

/** The names that a file imports from its neighbours and turns into text. Read without parsing, so it may find too many. */
export function importsSentAsText(text: string): string[] {
  const passed = Array.from(text.matchAll(CALL_WITH_NAME)).flatMap(({ 0: call, 1: name = "", index }) =>
    sendsFunction(calleeBefore(text, index, call)) ? [name] : [],
  );
  const paths = [...passed, ...pathsWithToString(text)].map((path) => path.split("."));
  if (paths.length === 0) return [];

  // By local name, the name in the other file.
  const imported = new Map<string, string>();
  for (const [, esm, commonJs] of text.matchAll(IMPORTED_NAMES)) {
    for (const [, name = "", alias] of (esm ?? commonJs ?? "").matchAll(/([\w$*]+)(?:\s*(?:\bas\b|:)\s*([\w$]+))?/g))
      imported.set(alias ?? name, name);
  }
  return paths.flatMap(([root = "", member]) => (imported.has(root) ? (member ?? imported.get(root) ?? []) : []));
}
