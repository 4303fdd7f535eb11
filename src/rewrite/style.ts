import { cached, endOf, startOf, type TryCatch } from "../analysis/ast.js";
import { indentAt, lineEndAt, onOneLine, startsLine, type Source } from "../analysis/source.js";

/** How the code around a site is laid out. */
export interface Style {
  readonly indentUnit: string;
  readonly lineEnd: string;
  readonly semicolon: string;
  /** After a call's last argument, where the bracket has a line to itself. */
  readonly trailingComma: string;
  /** Inside the braces of `{ a, b }`. */
  readonly padding: string;
  readonly width: number;
  /** `try` and its `{` are on separate lines. */
  readonly braceOnNewLine: boolean;
  /** `}` and `catch` are on separate lines. */
  readonly elseOnNewLine: boolean;
}

const TAB_WIDTH = 2;
const SAMPLE_LENGTH = 50_000;

export function widthOf(line: string): number {
  return line.replaceAll("\t", " ".repeat(TAB_WIDTH)).length;
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** The narrowest usual width that nearly all of the file's code keeps to. */
function lineWidthOf(text: string): number {
  const unbreakable = /^\s*(?:\/[/*]|\*|import\b)|\brequire\(|\b(?:safeWrap|mightThrow)/;
  const lines = count(text, /\n/g);
  const long = (text.match(/^.{81,}/gm) ?? []).filter((line) => !unbreakable.test(line));
  const shareOver = (width: number): number => long.filter((line) => line.length > width).length / (lines || 1);
  return shareOver(80) <= 0.01 ? 80 : shareOver(100) <= 0.04 ? 100 : 120;
}

function styleOf(text: string): Pick<Style, "padding" | "trailingComma" | "width"> {
  return {
    trailingComma: count(text, /,\r?\n[ \t]*\)/g) > count(text, /[^,\s(]\r?\n[ \t]*\)[;\r\n]/g) ? "," : "",
    padding: count(text, /(?:import|const) \{\w/g) > count(text, /(?:import|const) \{ \w/g) ? "" : " ",
    width: lineWidthOf(text),
  };
}

const fileStyleOf = cached(({ text }: Source) => styleOf(text.slice(0, SAMPLE_LENGTH)));

export function lineEndNear(text: string, offset: number): string {
  const end = lineEndAt(text, offset);
  return (end === text.length ? text.includes("\r\n") : text[end] === "\r") ? "\r\n" : "\n";
}

export function paddingOf(source: Source): string {
  return fileStyleOf(source).padding;
}

function indentUnitOf({ text }: Source, site: TryCatch): string {
  const outer = indentAt(text, startOf(site));
  const inner = [...site.block.body, ...site.handler.body.body]
    .filter((statement) => startsLine(text, startOf(statement)))
    .map((statement) => indentAt(text, startOf(statement)))
    .find((indent) => indent.length > outer.length && indent.startsWith(outer));
  return inner?.slice(outer.length) ?? /^(\t| {2,8})[^\s*]/m.exec(text)?.[1] ?? "  ";
}

export function styleAt(source: Source, site: TryCatch): Style {
  const { text } = source;
  return {
    ...fileStyleOf(source),
    indentUnit: indentUnitOf(source, site),
    lineEnd: lineEndNear(text, startOf(site)),
    semicolon: source.usesSemicolons ? ";" : "",
    braceOnNewLine: startsLine(text, startOf(site.block)),
    elseOnNewLine:
      !onOneLine(text, ...site.block.range) && /^\s*\n\s*$/.test(text.slice(endOf(site.block), startOf(site.handler))),
  };
}
