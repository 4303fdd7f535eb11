import type { TSESTree } from "@typescript-eslint/utils";
import { pathOf, type Node } from "../analysis/ast.js";
import type { LintedFile } from "./file.js";
import { importOf } from "./imports.js";
import { keywordOf, typeAt } from "./types.js";
import { targetOf, variableOf } from "./variables.js";

const NEXT_NAVIGATION = ["redirect", "permanentRedirect", "notFound", "forbidden", "unauthorized"];

/** Exports that never return, by module. */
const EXITING_EXPORTS: ReadonlyMap<string, readonly string[]> = new Map([
  ["process", ["exit", "abort"]],
  ["assert", ["fail", "strict.fail"]],
  ["assert/strict", ["fail"]],
  ["next/navigation", NEXT_NAVIGATION],
  ["@sveltejs/kit", ["error", "redirect"]],
]);

const EXITING_CALLS: ReadonlySet<string | undefined> = new Set([
  "process.exit",
  "process.abort",
  "Deno.exit",
  "ctx.throw",
  "assert.fail",
  "expect.fail",
  "expect.unreachable",
  "assertNever",
  "assertUnreachable",
  "unreachable",
]);

/** The name of a Next.js function that works by throwing. */
export function nextNavigationOf(file: LintedFile, callee: Node): string | undefined {
  const imported = importOf(file.sourceCode, callee);
  return imported?.module === "next/navigation" && NEXT_NAVIGATION.includes(imported.name) ? imported.name : undefined;
}

/** Whether a call is known, by its name or its type, never to return. */
export function neverReturns(file: LintedFile, call: TSESTree.CallExpression): boolean {
  if (EXITING_CALLS.has(pathOf(call.callee)?.replace(/^globalThis\./, ""))) return true;
  // The global of Jest and Jasmine; other functions of this name return.
  if (pathOf(call.callee) === "fail" && !variableOf(file.sourceCode, call.callee)) return true;
  const imported = importOf(file.sourceCode, call.callee);
  if (imported && EXITING_EXPORTS.get(imported.module.replace(/^node:/, ""))?.includes(imported.name)) return true;
  const target = targetOf(file.sourceCode, call.callee);
  if ("returnType" in target && target.returnType?.typeAnnotation.type === "TSNeverKeyword") return true;
  const outcome = call.parent.type === "AwaitExpression" ? call.parent : call;
  return !!file.types && keywordOf(typeAt(file.types, outcome)) === "never";
}
