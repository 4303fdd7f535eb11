import type TypeScript from "typescript";
import { closureAtFault } from "./closures.js";
import type { Compiler } from "./project.js";

/** Something that the compiler holds against a rewritten file. */
export interface Finding {
  /** Says what it is without saying where, so that it can be recognised after lines have moved. */
  readonly message: string;
  readonly offset: number;
  /** Where the closure starts that causes it; `Infinity` where it is that of whichever site is blamed. */
  readonly closureAtFault?: number;
}

export function errorsIn(ts: Compiler, program: TypeScript.Program, file: string): Finding[] {
  const source = program.getSourceFile(file);
  if (!source) return [];
  const diagnostics = [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
    ...(program.getCompilerOptions().isolatedDeclarations ? program.getDeclarationDiagnostics(source) : []),
  ];
  return diagnostics
    .filter(({ category }) => category === ts.DiagnosticCategory.Error)
    .map((diagnostic) => {
      const { code, messageText, start } = diagnostic;
      const text = typeof messageText === "string" ? messageText : messageText.messageText;
      return {
        message: `TS${code}: ${text}`,
        offset: start ?? 0,
        closureAtFault: closureAtFault(ts, diagnostic, text),
      };
    });
}

/** Two checkers may list a union's members in different orders. */
export function wordsOf(text: string): string {
  return (text.match(/[\w$]+|[^\s|;]/g) ?? []).sort().join(" ");
}

/** The errors that `before` does not account for. Among equal ones, those that `isSuspect` are taken to be the new ones. */
export function addedErrors(
  before: readonly Finding[],
  after: readonly Finding[],
  isSuspect: (offset: number) => boolean,
): Finding[] {
  const allowance = new Map<string, number>();
  for (const { message } of before) allowance.set(wordsOf(message), (allowance.get(wordsOf(message)) ?? 0) + 1);
  const isAdded = ({ message }: Finding): boolean => {
    const left = allowance.get(wordsOf(message)) ?? 0;
    allowance.set(wordsOf(message), left - 1);
    return left <= 0;
  };
  return after
    .toSorted((a, b) => Number(isSuspect(a.offset)) - Number(isSuspect(b.offset)))
    .filter(isAdded)
    .sort((a, b) => a.offset - b.offset);
}
