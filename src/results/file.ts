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
  /** What each local function returns and each constant holds, as far as it has been asked. */
  readonly shapes: Map<Node, Shape | undefined>;
  /** For each module that has been asked about, whether it is the runtime. */
  readonly runtimeModules: Map<string, boolean>;
}

/** The key in ESLint's `settings` that `configs.typeChecked` sets. */
export const TYPE_CHECKED = "tryaway/typeChecked";

const HELPER_NAME =
  /\b(?:mightThrow|mightThrowSync|safeWrap|resultify|AsyncResult)\b|\b(?:Result<|(?:ok|err)(?:[(<]| as ))/;
const LIBRARY_NAME = /await-to-js|es-toolkit|radash|eslint-plugin-tryaway\/runtime|semola\/errors/;
const HALF_EMPTY_ARRAY =
  /\[\s*(?:(?:null|undefined|void 0)\b[^,\]]*)?,|,\s*(?:null|undefined|void 0)(?: as \w+|!)?,?\s*\]/;

function isNamedIn(text: string, { name, module }: KnownFunction): boolean {
  return (
    (name === "default" && module !== undefined) || name.split(".").some((part) => part === "*" || text.includes(part))
  );
}

/** Undefined for the runtime itself, which is never reported. */
export function openFile(context: Context, errorTypes: readonly string[] = []): LintedFile | undefined {
  const { sourceCode } = context;
  const filename = path.resolve(context.cwd, context.filename);
  if (isRuntimeSource(sourceCode.text)) return undefined;
  const overrides = { values: context.settings["tryaway"], cwd: context.cwd };
  const settings = settingsFor(filename, overrides);
  const wantsTypes = context.settings[TYPE_CHECKED] === true || errorTypes.length > 0;
  return {
    sourceCode,
    filename,
    settings,
    overrides,
    knownFunctions: [...settings.resultFunctions.map(parseResultFunction), ...LIBRARY_FUNCTIONS],
    types: wantsTypes ? typesOf(sourceCode, errorTypes) : undefined,
    shapes: new Map(),
    runtimeModules: new Map(),
  };
}

/** A look at the text, so that a file with no tuple in it costs no listener. */
export function mayHoldResults({ sourceCode: { text }, types, knownFunctions }: LintedFile): boolean {
  if (types || HELPER_NAME.test(text) || LIBRARY_NAME.test(text) || HALF_EMPTY_ARRAY.test(text)) return true;
  return knownFunctions.some((known) => !LIBRARY_FUNCTIONS.includes(known) && isNamedIn(text, known));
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
  const name = RUNTIME_EXPORTS.find((candidate) => candidate === imported?.name);
  return imported && name && isRuntime(file, imported.module) ? name : undefined;
}

export function isWrapper(helper: RuntimeExport | undefined): boolean {
  return helper === "safeWrap" || helper === "mightThrow" || helper === "mightThrowSync";
}

/** Whether the runtime in use is `semola/errors`, which has no `safeWrap`, `caught` or `cause`. */
export function isFromSemola(file: LintedFile, node: Node): boolean {
  return importOf(file.sourceCode, node)?.module === SEMOLA;
}
