import path from "node:path";
import type { TSESLint } from "@typescript-eslint/utils";
import type { Node } from "../analysis/ast.js";
import { runtimeExportsOf } from "../project/runtime/exports.js";
import { isRuntimeFile } from "../project/runtime/identity.js";
import { resolveModule } from "../project/runtime/resolve.js";
import {
  isRuntimeModule,
  isRuntimeSource,
  settingsFor,
  type Settings,
  type SettingsOverrides,
} from "../project/settings.js";
import { hintsAtResults } from "./hints.js";
import { importOf } from "./imports.js";
import { LIBRARY_FUNCTIONS, parseResultFunction, SEMOLA, type KnownFunction } from "./known-functions.js";
import type { Shape } from "./shape.js";
import { typesOf, type Types } from "./types.js";

type Context = Readonly<TSESLint.RuleContext<string, readonly unknown[]>>;

/** What a rule knows about the file that it lints. */
export interface LintedFile {
  readonly sourceCode: TSESLint.SourceCode;
  readonly filename: string;
  readonly settings: Settings;
  readonly overrides: SettingsOverrides;
  readonly knownFunctions: readonly KnownFunction[];
  readonly types: Types | undefined;
  /** Where this is false, a rule about tuples needs no listener. */
  readonly mayHoldResults: boolean;
  /** What each local function returns and each constant holds, as far as it has been asked. */
  readonly shapes: Map<Node, Shape | undefined>;
  /** Those whose answer is being worked out. */
  readonly resolving: Set<Node>;
  /** For each module that has been asked about, whether it is the runtime. */
  readonly runtimeModules: Map<string, boolean>;
}

/** The key in ESLint's `settings` that `configs.typeChecked` sets. */
export const TYPE_CHECKED = "tryaway/typeChecked";

/** The rules of one run share what they find out about a file. */
const lastOpened = new WeakMap<TSESLint.SourceCode, { settings: unknown; file: LintedFile }>();

function readFile(context: Context, errorTypes: readonly string[]): LintedFile {
  const { sourceCode, cwd } = context;
  const filename = path.resolve(cwd, context.filename);
  const overrides = { values: context.settings["tryaway"], cwd };
  const settings = settingsFor(filename, overrides);
  const configured = settings.resultFunctions.map(parseResultFunction);
  const wantsTypes = context.settings[TYPE_CHECKED] === true || errorTypes.length > 0;
  const types = wantsTypes ? typesOf(sourceCode, errorTypes) : undefined;
  return {
    sourceCode,
    filename,
    settings,
    overrides,
    knownFunctions: [...configured, ...LIBRARY_FUNCTIONS],
    types,
    mayHoldResults: !!types || hintsAtResults(sourceCode.text, configured),
    shapes: new Map(),
    resolving: new Set(),
    runtimeModules: new Map(),
  };
}

/** Undefined for the runtime itself, which is never reported. */
export function openFile(context: Context, errorTypes: readonly string[] = []): LintedFile | undefined {
  const { sourceCode, settings } = context;
  if (isRuntimeSource(sourceCode.text)) return undefined;
  if (errorTypes.length > 0) return readFile(context, errorTypes);
  const opened = lastOpened.get(sourceCode);
  const file = opened?.settings === settings ? opened.file : readFile(context, errorTypes);
  lastOpened.set(sourceCode, { settings, file });
  return file;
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

function reexportsRuntime(module: string, fromFile: string): boolean {
  const entry = resolveModule(module, fromFile);
  const exported = entry ? runtimeExportsOf(entry) : undefined;
  return !!exported?.helpers.length && exported.files.some(isRuntimeFile);
}

function isRuntime({ filename, settings, runtimeModules }: LintedFile, module: string): boolean {
  const found =
    runtimeModules.get(module) ??
    (module === SEMOLA || isRuntimeModule(module, filename, settings) || reexportsRuntime(module, filename));
  runtimeModules.set(module, found);
  return found;
}

/** The export of the runtime that an expression names, under whatever alias. */
export function helperOf(file: LintedFile, node: Node): RuntimeExport | undefined {
  const imported = importOf(file.sourceCode, node);
  const name = imported && RUNTIME_EXPORTS.find((candidate) => candidate === imported.name);
  return imported && name && isRuntime(file, imported.module) ? name : undefined;
}

export function isWrapper(helper: RuntimeExport | undefined): boolean {
  return helper === "safeWrap" || helper === "mightThrow" || helper === "mightThrowSync";
}

/** Whether the runtime in use is `semola/errors`, which has no `safeWrap`, `caught` or `cause`. */
export function isFromSemola(file: LintedFile, node: Node): boolean {
  return importOf(file.sourceCode, node)?.module === SEMOLA;
}
