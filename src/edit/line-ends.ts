import type { Edit } from "./edits.js";

// The engine takes a line to end in LF. A carriage return on its own ends one too, and is as long.

export function withoutLoneReturns(text: string): string {
  return text.includes("\r") ? text.replace(/\r(?!\n)/g, "\n") : text;
}

/** The edit as it belongs in `text`, if that has nothing but carriage returns. */
export function inLineEndsOf(text: string, edit: Edit): Edit {
  return !text.includes("\n") && text.includes("\r") ? { ...edit, text: edit.text.replaceAll("\n", "\r") } : edit;
}
