import type { ScopeManager } from "@typescript-eslint/scope-manager";
import type { TSESTree } from "@typescript-eslint/types";
import {
  endOf,
  firstFrom,
  forEachChild,
  isTryCatch,
  pathOf,
  startOf,
  type Node,
  type Range,
  type TryCatch,
} from "./ast.js";

export interface Comment {
  readonly range: Range;
}

/** What a parser hands to the engine. Each node has its `parent`. */
export interface Parsed {
  readonly program: TSESTree.Program;
  readonly comments: readonly Comment[];
  readonly scopes: ScopeManager;
  /** Bodies that were parsed as if empty. They hold no site, and assign nothing that a site uses. */
  readonly hidden?: readonly Node[];
}

/** A parsed file, with the lists that the analysis looks things up in. All are in source order. */
export interface Source extends Parsed {
  readonly text: string;
  readonly sites: readonly TryCatch[];
  /** Strings and template parts that span lines, whose line starts are part of their value. Only those that may move. */
  readonly multilineLiterals: readonly Node[];
  /** Calls of `eval`, and `with` statements. */
  readonly dynamicScopes: readonly Node[];
  /** See `TypeOptions`. Only the original text has them. */
  readonly plainValues?: ReadonlySet<string>;
  readonly usesSemicolons: boolean;
  readonly quote: string;
}

/** How many statements decide the file's style. */
const STYLE_SAMPLE = 60;
const MAY_END_IN_SEMICOLON = new Set([
  "ExpressionStatement",
  "ImportDeclaration",
  "ReturnStatement",
  "ThrowStatement",
  "VariableDeclaration",
]);

function sampleStyle(text: string, program: Node): Pick<Source, "quote" | "usesSemicolons"> {
  const semicolons: boolean[] = [];
  const singleQuotes: boolean[] = [];
  const visit = (node: Node): void => {
    if (semicolons.length >= STYLE_SAMPLE && singleQuotes.length > 0) return;
    if (MAY_END_IN_SEMICOLON.has(node.type)) {
      if (!node.parent?.type.startsWith("For")) semicolons.push(text[endOf(node) - 1] === ";");
    } else if (node.type === "Literal" && typeof node.value === "string" && node.parent.type !== "JSXAttribute") {
      singleQuotes.push(text[startOf(node)] === "'");
    }
    forEachChild(node, visit);
  };
  visit(program);
  const lead = (votes: boolean[]): number => votes.reduce((sum, vote) => sum + (vote ? 1 : -1), 0);
  return { usesSemicolons: lead(semicolons) >= 0, quote: lead(singleQuotes) > 0 ? "'" : '"' };
}

/** Collects the lists. It enters only the nodes whose text holds a word that matters. */
export function indexSource(text: string, parsed: Parsed): Source {
  const sites: TryCatch[] = [];
  const multilineLiterals: Node[] = [];
  const dynamicScopes: Node[] = [];
  const words = Array.from(text.matchAll(/\b(?:catch|eval|with(?=\s*[(/]))\b/g), ({ index }) => ({
    range: [index, index] as const,
  }));
  const holdsWord = (node: Node): boolean =>
    startOf(words[firstFrom(words, startOf(node))] ?? { range: [Infinity, 0] }) < endOf(node);

  // `mayMove` holds in a site, and in a declaration that a site may take in.
  const visit = (node: Node, mayMove: boolean): void => {
    const isSite = isTryCatch(node);
    if (isSite) sites.push(node);
    if (node.type === "WithStatement" || (node.type === "CallExpression" && pathOf(node.callee) === "eval"))
      dynamicScopes.push(node);
    if ((node.type === "Literal" || node.type === "TemplateElement") && !onOneLine(text, ...node.range))
      multilineLiterals.push(node);
    forEachChild(node, (child) => {
      const childMayMove = mayMove || isSite || (child.type === "VariableDeclaration" && child.kind !== "const");
      if (childMayMove || holdsWord(child)) visit(child, childMayMove);
    });
  };
  visit(parsed.program, false);
  multilineLiterals.sort((a, b) => startOf(a) - startOf(b));
  return { ...parsed, ...sampleStyle(text, parsed.program), text, sites, multilineLiterals, dynamicScopes };
}

export function textOf(source: Source, node: { readonly range: Range }): string {
  return source.text.slice(...node.range);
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
