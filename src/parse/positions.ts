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
