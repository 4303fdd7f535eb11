// Text for suggestions, in the style of the file that it goes into.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { functionOf, ownAncestorsOf, type Node } from "../analysis/ast.js";
import { indentAt } from "../analysis/source.js";
import { rewriteOptionsFor } from "../project/rewrite-options.js";
import { helperOf, isFromSemola, type LintedFile, type RuntimeExport } from "./file.js";
import { importOf } from "./imports.js";
import { variableOf } from "./variables.js";

export type Fixer = TSESLint.RuleFixer;
export type Fix = TSESLint.RuleFix;

export interface Style {
  readonly semicolon: string;
  readonly quote: string;
  /** A line break and the indentation of the statement. */
  readonly newline: string;
  readonly indentStep: string;
}

export function styleAt({ text }: TSESLint.SourceCode, statement: Node): Style {
  return {
    semicolon: /;[ \t]*$/m.test(text) || !text.includes("\n") ? ";" : "",
    quote: /(?:from |require\()(['"])/.exec(text)?.[1] ?? '"',
    newline: (text.includes("\r\n") ? "\r\n" : "\n") + indentAt(text, statement.range[0]),
    indentStep: /[{(]\r?\n([ \t]+)\S/.exec(text)?.[1] ?? "  ",
  };
}

export function blockOf({ newline, indentStep, semicolon }: Style, statement: string): string {
  return `{${newline}${indentStep}${statement}${semicolon}${newline}}`;
}

/** Whether the name means something at this node, or in a scope inside the node's own. */
export function isNameTaken(sourceCode: TSESLint.SourceCode, at: Node, name: string): boolean {
  const innermost = sourceCode.getScope(at);
  for (let scope: typeof innermost | null = innermost; scope; scope = scope.upper) {
    if (scope.set.has(name)) return true;
  }
  return innermost.through.some(({ identifier }) => identifier.name === name);
}

/** The first free name, or the last with a number. */
export function freeName(candidates: readonly string[], isTaken: (name: string) => boolean): string {
  const base = candidates.at(-1) ?? "error";
  let name = candidates.find((candidate) => !isTaken(candidate));
  for (let count = 2; !name; count++) if (!isTaken(`${base}${count}`)) name = `${base}${count}`;
  return name;
}

export function canAwait(file: LintedFile, node: Node): boolean {
  const inMember = ownAncestorsOf(node).some(({ type }) => type === "PropertyDefinition");
  const isModule = file.sourceCode.ast.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  return !inMember && (functionOf(node)?.async ?? isModule);
}

/** `await node`, in parentheses where it is the object of a member. */
export function addAwait(fixer: Fixer, node: Node): Fix[] {
  const { parent } = node;
  if (parent?.type !== "MemberExpression" || parent.object !== node) return [fixer.insertTextBefore(node, "await ")];
  return [fixer.insertTextBefore(node, "(await "), fixer.insertTextAfter(node, ")")];
}

/** How to name an export, and the edit that makes the name exist. */
export interface Access {
  readonly name: string;
  readonly fixes: (fixer: Fixer) => Fix[];
}

function existingImport(file: LintedFile, at: Node, test: (binding: Node) => boolean): Access | undefined {
  const { sourceCode } = file;
  const topLevel = sourceCode.scopeManager?.scopes.filter(({ block }) => block.type === "Program") ?? [];
  const found = topLevel.flatMap(({ variables }) => variables).find(({ identifiers: [name] }) => name && test(name));
  if (!found) return undefined;
  for (let scope: TSESLint.Scope.Scope | null = sourceCode.getScope(at); scope; scope = scope.upper) {
    if (scope.set.has(found.name)) return scope === found.scope ? { name: found.name, fixes: () => [] } : undefined;
  }
  return undefined;
}

/** Another export of the module that `callee` comes from. */
export function siblingExport(file: LintedFile, callee: Node, name: string, at: Node = callee): Access | undefined {
  const { sourceCode } = file;
  if (callee.type === "MemberExpression")
    return { name: `${sourceCode.getText(callee.object)}.${name}`, fixes: () => [] };
  const module = importOf(sourceCode, callee)?.module;
  const existing = existingImport(file, at, (binding) => {
    const imported = importOf(sourceCode, binding);
    return imported?.module === module && imported?.name === name;
  });
  if (existing || isNameTaken(sourceCode, at, name)) return existing;
  const entry = variableOf(sourceCode, callee)?.identifiers[0]?.parent;
  if (entry?.type !== "ImportSpecifier" && entry?.type !== "Property") return undefined;
  return { name, fixes: (fixer) => [fixer.insertTextAfter(entry, `, ${name}`)] };
}

export function importedHelper(file: LintedFile, helper: RuntimeExport, at: Node): Access | undefined {
  const isWanted = (binding: Node): boolean => helperOf(file, binding) === helper && !isFromSemola(file, binding);
  return existingImport(file, at, isWanted);
}

function isRequire(sourceCode: TSESLint.SourceCode, statement: Node): boolean {
  const value = statement.type === "VariableDeclaration" ? statement.declarations[0]?.init : undefined;
  return value?.type === "CallExpression" && !!importOf(sourceCode, value);
}

/** `safeWrap`, imported beside the file's other imports if it has to be. */
export function safeWrapAccess(file: LintedFile, at: Node): Access | undefined {
  const { sourceCode, filename, overrides } = file;
  const existing = importedHelper(file, "safeWrap", at);
  if (existing || isNameTaken(sourceCode, at, "safeWrap")) return existing;
  const { body } = sourceCode.ast;
  const anchor =
    body.findLast(({ type }) => type === "ImportDeclaration") ??
    body.findLast((statement) => isRequire(sourceCode, statement) && statement.range[1] <= at.range[0]);
  const first = body.find((statement) => !("directive" in statement && statement.directive));
  const isEsm = anchor ? anchor.type === "ImportDeclaration" : body.some(({ type }) => type.startsWith("Export"));
  const runtime = rewriteOptionsFor(filename, sourceCode.text, overrides).runtime(isEsm ? "esm" : "commonjs");
  if (!first || !(anchor || isEsm) || !runtime.helpers.includes("safeWrap")) return undefined;
  const { newline, quote, semicolon } = styleAt(sourceCode, anchor ?? first);
  const source = quote + runtime.specifier + quote;
  const line = (isEsm ? `import { safeWrap } from ${source}` : `const { safeWrap } = require(${source})`) + semicolon;
  const top = sourceCode.getCommentsBefore(first).findLast((comment) => isDocComment(comment, first)) ?? first;
  return {
    name: "safeWrap",
    fixes: (fixer) => [
      anchor ? fixer.insertTextAfter(anchor, newline + line) : fixer.insertTextBefore(top, line + newline),
    ],
  };
}

function isDocComment(comment: TSESTree.Comment, statement: Node): boolean {
  return comment.type === "Block" && comment.loc.end.line + 1 === statement.loc.start.line && comment.range[0] > 0;
}
