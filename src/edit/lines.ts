import type { Style } from "./style.js";

/** Code without its base indentation. A literal that spans lines stays inside one item, so nothing indents it. */
export type Lines = readonly string[];

export function indented(lines: Lines, indent: string): Lines {
  return lines.map((line) => (line === "" ? line : indent + line));
}

export function trimmed(lines: Lines): Lines {
  const isText = (line: string): boolean => line !== "";
  return lines.slice(Math.max(lines.findIndex(isText), 0), lines.findLastIndex(isText) + 1);
}

/** Puts text before the first line and after the last. */
export function between(before: string, lines: Lines, after: string): Lines {
  const last = lines.length - 1;
  return lines.map((line, index) => (index === 0 ? before : "") + line + (index === last ? after : ""));
}

export function withTrailing(lines: Lines, comment: Lines): Lines {
  const [first, ...rest] = comment;
  return first === undefined ? lines : [...between("", lines, ` ${first}`), ...rest];
}

/** `head { body }`, with `comment` on the opening line. */
export function braced(style: Style, head: string, body: Lines, comment: Lines = []): Lines {
  const opening = head === "" ? ["{"] : style.braceOnNewLine ? [head, "{"] : [`${head} {`];
  return [...withTrailing(opening, comment), ...indented(trimmed(body), style.indentUnit), "}"];
}

/** With `chains`, the body is an `if` that needs no braces of its own. */
export function withElse(style: Style, ifLines: Lines, body: Lines, chains: boolean): Lines {
  const [above, head] = style.elseOnNewLine ? [ifLines, "else"] : [ifLines.slice(0, -1), "} else"];
  return [...above, ...(chains ? between(`${head} `, body, "") : braced(style, head, body))];
}

/** The lines as text that begins where a line with this indentation has got to. */
export function joinLines(style: Style, [first = "", ...rest]: Lines, indent: string): string {
  return [first, ...indented(rest, indent)].join(style.lineEnd);
}
