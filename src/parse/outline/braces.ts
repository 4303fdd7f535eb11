import type { Range } from "../ast.js";

// Pairs braces without parsing. It can be fooled, so the parser confirms each pair that is used.

const SIGNIFICANT = /[{}"'`/]/g;
const STRING = /"(?:[^"\\\n]|\\\r?[^])*"|'(?:[^'\\\n]|\\\r?[^])*'/y;
const TEMPLATE_PART = /(?:[^`\\$]+|\\[^]|\$(?!\{))*/y;
const REGEX = /\/(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+\//y;
const BEFORE_OPERAND =
  /(?:[(,=:[!&|?{};*%<>~^]|(?<!\+)\+|(?<!-)-|(?<![\w$.])(?:return|typeof|case|in|of|void|else|yield|await))$/;

function endOfMatch(pattern: RegExp, text: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function codeEndBefore(text: string, offset: number): number {
  let end = offset;
  while (text.charCodeAt(end - 1) <= 32) end--;
  return end;
}

/** The pairs of braces, outer ones after those that they hold. Undefined if they do not balance. */
export function bracePairs(text: string): Range[] | undefined {
  const pairs: Range[] = [];
  /** -1 stands for the `${` of a template. */
  const open: number[] = [];
  let comment = { end: -1, codeEnd: 0 };
  const lastCodeEnd = (offset: number): number => {
    const end = codeEndBefore(text, offset);
    return end <= comment.end ? comment.codeEnd : end;
  };
  const afterTemplatePart = (offset: number): number => {
    const end = endOfMatch(TEMPLATE_PART, text, offset) ?? offset;
    if (text[end] !== "$") return end + 1;
    open.push(-1);
    return end + 2;
  };
  const afterSlash = (offset: number): number | undefined => {
    const closer = text[offset + 1] === "/" ? "\n" : text[offset + 1] === "*" ? "*/" : undefined;
    const codeEnd = lastCodeEnd(offset);
    if (!closer) {
      const startsRegex = BEFORE_OPERAND.test(text.slice(Math.max(0, codeEnd - 8), codeEnd));
      return (startsRegex ? endOfMatch(REGEX, text, offset) : undefined) ?? offset + 1;
    }
    const found = text.indexOf(closer, offset + 2);
    comment = { end: found < 0 ? text.length : found + closer.length, codeEnd };
    return comment.end;
  };

  for (let position: number | undefined = 0; position !== undefined;) {
    const after = endOfMatch(SIGNIFICANT, text, position);
    if (after === undefined) return open.length === 0 ? pairs : undefined;
    const offset: number = after - 1;
    const character = text[offset];
    position = after;
    if (character === "{") open.push(offset);
    else if (character === "/") position = afterSlash(offset);
    else if (character === "`") position = afterTemplatePart(after);
    else if (character !== "}") position = endOfMatch(STRING, text, offset);
    else {
      const start = open.pop();
      if (start === undefined) return undefined;
      if (start < 0) position = afterTemplatePart(after);
      else pairs.push([start, after]);
    }
  }
  return undefined;
}
