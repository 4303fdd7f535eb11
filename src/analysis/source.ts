import type { ScopeManager } from "@typescript-eslint/scope-manager";
import type { TSESTree } from "@typescript-eslint/types";
import { forEachChild, isTryCatch, startOf, type Node, type Range, type TryCatch } from "./ast.js";

export interface Comment {
  readonly range: Range;
}

/** What a parser hands to the engine. */
export interface Parsed {
  readonly program: TSESTree.Program;
  readonly comments: readonly Comment[];
  readonly scopes: ScopeManager;
}

/** A parsed file, with the lists that the analysis looks things up in. All are in source order. */
export interface Source extends Parsed {
  readonly text: string;
  readonly sites: readonly TryCatch[];
  /** Strings and template parts that span lines, whose line starts are part of their value. */
  readonly multilineLiterals: readonly Node[];
  /** Calls of `eval`, and `with` statements. */
  readonly dynamicScopes: readonly Node[];
  readonly usesSemicolons: boolean;
  readonly quote: string;
}

/** Links each node to its parent and collects the lists, in one walk. */
export function indexSource(text: string, parsed: Parsed): Source {
  const sites: TryCatch[] = [];
  const multilineLiterals: Node[] = [];
  const dynamicScopes: Node[] = [];
  let semicolonLead = 0;
  let singleQuoteLead = 0;

  const noteLiteral = (node: Node): void => {
    if (text.slice(...node.range).includes("\n")) multilineLiterals.push(node);
  };
  const note = (node: Node): void => {
    switch (node.type) {
      case "TryStatement":
        if (isTryCatch(node)) sites.push(node);
        break;
      case "Literal":
        if (typeof node.value !== "string") break;
        noteLiteral(node);
        if (node.parent.type !== "JSXAttribute") singleQuoteLead += text[startOf(node)] === "'" ? 1 : -1;
        break;
      case "TemplateElement":
        noteLiteral(node);
        break;
      case "CallExpression":
        if (node.callee.type === "Identifier" && node.callee.name === "eval") dynamicScopes.push(node);
        break;
      case "WithStatement":
        dynamicScopes.push(node);
        break;
      case "VariableDeclaration":
      case "ExpressionStatement":
      case "ImportDeclaration":
      case "ReturnStatement":
      case "ThrowStatement":
        if (!node.parent.type.startsWith("For")) semicolonLead += text[node.range[1] - 1] === ";" ? 1 : -1;
        break;
    }
  };
  let parent: Node = parsed.program;
  const visit = (node: Node): void => {
    const outer = parent;
    node.parent = outer;
    note(node);
    parent = node;
    forEachChild(node, visit);
    parent = outer;
  };
  forEachChild(parsed.program, visit);

  return {
    ...parsed,
    text,
    sites,
    multilineLiterals: multilineLiterals.sort((a, b) => startOf(a) - startOf(b)),
    dynamicScopes,
    usesSemicolons: semicolonLead >= 0,
    quote: singleQuoteLead > 0 ? "'" : '"',
  };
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
