import type { TSESLint } from "@typescript-eslint/utils";
import { SEMOLA } from "../../hosts/libraries/tuples.js";
import type { Node } from "../../parse/ast.js";
import type { ModuleFormat, RuntimeImport } from "../../parse/modules.js";
import { importOf } from "../bindings/imports.js";
import type { FileModel } from "../file.js";
import type { Types } from "../types/checker.js";
import type { KnownFunction } from "./known-functions.js";
import type { Shape } from "./shape.js";

/** What a rule knows about the file that it lints. */
export interface LintedFile extends FileModel {
  readonly sourceCode: TSESLint.SourceCode;
  readonly knownFunctions: readonly KnownFunction[];
  readonly types: Types | undefined;
  /** Where this is false, a rule about tuples needs no listener. */
  readonly mayHoldResults: boolean;
  /** What each local function returns and each constant holds, as far as it has been asked. */
  readonly shapes: Map<Node, Shape | undefined>;
  /** Those whose answer is being worked out. */
  readonly resolving: Set<Node>;
  readonly isRuntime: (module: string) => boolean;
  /** Where a suggestion imports the helpers from. */
  readonly runtimeFor: (format: ModuleFormat) => RuntimeImport;
}

const RUNTIME_EXPORTS = [
  "ok",
  "err",
  "mightThrow",
  "mightThrowSync",
  "safeWrap",
  "resultify",
  "caught",
  "unwrap",
  "Result",
  "AsyncResult",
] as const;

export type RuntimeExport = (typeof RUNTIME_EXPORTS)[number];

/** The export of the runtime that an expression names, under whatever alias. */
export function helperOf(file: LintedFile, node: Node): RuntimeExport | undefined {
  const imported = importOf(file, node);
  const name = imported && RUNTIME_EXPORTS.find((candidate) => candidate === imported.name);
  return imported && name && file.isRuntime(imported.module) ? name : undefined;
}

export function isWrapper(helper: RuntimeExport | undefined): boolean {
  return helper === "safeWrap" || helper === "mightThrow" || helper === "mightThrowSync";
}

/** Whether the runtime in use is `semola/errors`, which has no `safeWrap`, `caught` or `cause`. */
export function isFromSemola(file: LintedFile, node: Node): boolean {
  return importOf(file, node)?.module === SEMOLA;
}
