// Text for suggestions, in the style of the file that it goes into.
import type { TSESLint } from "@typescript-eslint/utils";
import { isNameTaken } from "../../edit/free-names.js";
import { bindRuntime } from "../../edit/imports.js";
import { braced, joinLines } from "../../edit/lines.js";
import { lineEndNear, styleAt } from "../../edit/style.js";
import { importOf } from "../../model/bindings/imports.js";
import { moduleFormatOf } from "../../model/environment/module-format.js";
import { helperOf, isFromSemola, type LintedFile, type RuntimeExport } from "../../model/tuples/linted-file.js";
import { functionOf, ownAncestorsOf, startOf, type Node } from "../../parse/ast.js";
import { lookUp, variableOf } from "../../parse/scopes.js";
import { hasModuleSyntax, type Source } from "../../parse/source.js";
import { indentAt } from "../../parse/text.js";

export type Fixer = TSESLint.RuleFixer;
export type Fix = TSESLint.RuleFix;

/** A line break and the indentation of a node's line. */
export function newlineAt({ text }: Source, node: Node): string {
  return lineEndNear(text, startOf(node)) + indentAt(text, startOf(node));
}

/** A block of one statement, for the line that a node is on. */
export function blockOf(file: Source, node: Node, statement: string): string {
  const style = styleAt(file, node);
  return joinLines(style, braced(style, "", [statement + style.semicolon]), indentAt(file.text, startOf(node)));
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
  return !inMember && (functionOf(node)?.async ?? hasModuleSyntax(file));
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
  const topLevel = file.scopes.scopes
    .filter(({ block }) => block.type === "Program")
    .flatMap(({ variables }) => variables);
  const found = topLevel.find(({ identifiers: [name] }) => name && test(name));
  return found && lookUp(file, found.name, at) === found ? { name: found.name, fixes: () => [] } : undefined;
}

/** Another export of the module that `callee` comes from. */
export function siblingExport(file: LintedFile, callee: Node, name: string, at: Node = callee): Access | undefined {
  const { sourceCode } = file;
  if (callee.type === "MemberExpression")
    return { name: `${sourceCode.getText(callee.object)}.${name}`, fixes: () => [] };
  const module = importOf(file, callee)?.module;
  const existing = existingImport(file, at, (binding) => {
    const imported = importOf(file, binding);
    return imported?.module === module && imported?.name === name;
  });
  if (existing || isNameTaken(file, at, name)) return existing;
  const entry = variableOf(file, callee)?.identifiers[0]?.parent;
  if (entry?.type !== "ImportSpecifier" && entry?.type !== "Property") return undefined;
  return { name, fixes: (fixer) => [fixer.insertTextAfter(entry, `, ${name}`)] };
}

export function importedHelper(file: LintedFile, helper: RuntimeExport, at: Node): Access | undefined {
  const isWanted = (binding: Node): boolean => helperOf(file, binding) === helper && !isFromSemola(file, binding);
  return existingImport(file, at, isWanted);
}

/** `safeWrap`, imported beside the file's other imports if it has to be. */
export function safeWrapAccess(file: LintedFile, at: Node): Access | undefined {
  const existing = importedHelper(file, "safeWrap", at);
  const format = existing ? undefined : moduleFormatOf(file);
  const runtime = format && bindRuntime(file, format, file.runtimeFor(format));
  if (!runtime?.helpers.includes("safeWrap")) return existing;
  const edits = runtime.importEdits(new Set(["safeWrap"]));
  return {
    name: runtime.nameOf("safeWrap"),
    fixes: (fixer) => edits.map(({ start, end, text }) => fixer.replaceTextRange([start, end], text)),
  };
}
