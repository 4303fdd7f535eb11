// What Node and ESLint say of one file. Nothing here comes from tryaway, so a fault of its verifier cannot hide.
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ESLint, Linter } from "eslint";
import globals from "globals";
import { CACHE } from "../../shared/packages.js";
import { startNode } from "../common/processes.js";

export interface FileFinding {
  readonly line: number;
  readonly message: string;
  /** The file does not parse, so there may be more. */
  readonly isFatal: boolean;
}

const RULES: Linter.RulesRecord = {
  "no-undef": "error",
  "no-const-assign": "error",
  "no-unreachable": "error",
  "no-use-before-define": ["error", { variables: true, functions: false, classes: false }],
};

const REMEMBERED = path.join(CACHE, "file-findings");
/** With this file's own text, so that a change to the checks forgets their old answers. */
const CHECKS = [process.version, ESLint.version, readFileSync(import.meta.filename, "utf8")];

function declaredType(folder: string): string | undefined {
  const manifest = path.join(folder, "package.json");
  if (!existsSync(manifest)) return declaredType(path.dirname(folder));
  return (JSON.parse(readFileSync(manifest, "utf8")) as { type?: string }).type;
}

function isDeclaredModule(file: string): boolean {
  return file.endsWith(".mjs") || (!file.endsWith(".cjs") && declaredType(path.dirname(file)) === "module");
}

function lint(text: string, sourceType: "module" | "commonjs"): FileFinding[] {
  // Without the browser's globals, which would pass for a lost `name`, `event` or `status`.
  const languageOptions = { sourceType, globals: sourceType === "module" ? globals.nodeBuiltin : globals.node };
  return new Linter()
    .verify(text, { languageOptions, rules: RULES }, { allowInlineConfig: false })
    .map(({ line, ruleId, message, fatal = false }) => ({
      line,
      message: `${ruleId ?? "eslint"}: ${message}`,
      isFatal: fatal,
    }));
}

/** Like Node, takes a file for a module if it does not parse as CommonJS. */
function lintFindings(text: string, isModule: boolean): FileFinding[] {
  const findings = lint(text, isModule ? "module" : "commonjs");
  return !isModule && findings.some(({ isFatal }) => isFatal) ? lint(text, "module") : findings;
}

async function syntaxFindings(file: string): Promise<FileFinding[]> {
  const { succeeded, ending, stderr } = await startNode(["--check", file], {});
  if (succeeded) return [];
  const error = /^SyntaxError.*/m.exec(stderr)?.[0];
  if (!error) throw new Error(`node --check ${file} ${ending}\n${stderr}`);
  return [{ line: Number(/:(\d+)$/m.exec(stderr)?.[1] ?? 1), message: `node --check: ${error}`, isFatal: true }];
}

/** Remembered by content: the originals never change, and little of the output does from one run to the next. */
export async function findingsIn(file: string): Promise<FileFinding[]> {
  const [text, isModule] = [readFileSync(file, "utf8"), isDeclaredModule(file)];
  const key = JSON.stringify([CHECKS, path.extname(file), isModule, text]);
  const entry = path.join(REMEMBERED, `${createHash("sha256").update(key).digest("hex")}.json`);
  if (existsSync(entry)) return JSON.parse(readFileSync(entry, "utf8")) as FileFinding[];
  const findings = [...(await syntaxFindings(file)), ...lintFindings(text, isModule)];
  mkdirSync(REMEMBERED, { recursive: true });
  // By renaming, so that an interrupted run leaves no half entry.
  const draft = `${entry}.${randomUUID()}`;
  writeFileSync(draft, JSON.stringify(findings));
  renameSync(draft, entry);
  return findings;
}
