import jsTokens from "js-tokens";

export const MAX_FILE_BYTES = 10 * 1024 * 1024;
export const MAX_NESTING = 500;

const OPENERS = new Set(["(", "[", "{"]);
const CLOSERS = new Set([")", "]", "}"]);

/** Quick, but counts the brackets in strings and comments too. */
function looksTooDeep(text: string): boolean {
  let depth = 0;
  for (let index = 0; index < text.length && depth <= MAX_NESTING; index++) {
    const code = text.charCodeAt(index);
    if (code === 0x28 || code === 0x5b || code === 0x7b) depth++;
    else if ((code === 0x29 || code === 0x5d || code === 0x7d) && depth > 0) depth--;
  }
  return depth > MAX_NESTING;
}

function hasTooDeepTokens(text: string): boolean {
  let depth = 0;
  for (const { type, value } of jsTokens(text)) {
    if (type === "TemplateHead" || OPENERS.has(value)) depth++;
    else if (type === "TemplateTail" || CLOSERS.has(value)) depth--;
    if (depth > MAX_NESTING) return true;
  }
  return false;
}

/** Nesting without brackets gets past this, which is why parsing also runs in a process of its own. */
export function isNestedTooDeeply(text: string): boolean {
  return looksTooDeep(text) && hasTooDeepTokens(text);
}
