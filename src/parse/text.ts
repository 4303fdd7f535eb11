export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Gives lines and columns from 1. Offsets must be asked for in rising order, which keeps the scan linear. */
export function locate(text: string): (offset: number) => Position {
  let line = 1;
  let lineStart = 0;
  return (offset) => {
    for (let next = text.indexOf("\n", lineStart); next >= 0 && next < offset; next = text.indexOf("\n", lineStart)) {
      line++;
      lineStart = next + 1;
    }
    return { line, column: offset - lineStart + 1 };
  };
}

export function lineStartAt(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** The offset of the line break, or of the end of the text. */
export function lineEndAt(text: string, offset: number): number {
  const newline = text.indexOf("\n", offset);
  if (newline < 0) return text.length;
  return newline > offset && text[newline - 1] === "\r" ? newline - 1 : newline;
}

export function indentAt(text: string, offset: number): string {
  const indent = /[ \t]*/y;
  indent.lastIndex = lineStartAt(text, offset);
  return indent.exec(text)?.[0] ?? "";
}

export function startsLine(text: string, offset: number): boolean {
  return lineStartAt(text, offset) + indentAt(text, offset).length === offset;
}

export function onOneLine(text: string, start: number, end: number): boolean {
  return !text.slice(start, end).includes("\n");
}

export interface Span {
  readonly start: number;
  readonly end: number;
}
