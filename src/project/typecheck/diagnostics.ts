import type TypeScript from "typescript";
import { closureAtFault } from "./closures.js";
import type { Compiler } from "./project.js";

/** Something that the compiler holds against a rewritten file. */
export interface Finding {
  /** Says what it is without saying where, so that it can be recognised after lines have moved. */
  readonly message: string;
  readonly offset: number;
  /** The error's code and the text that it marks. */
  readonly subject?: string;
  /** Where the closure starts that causes it; `Infinity` where it is that of whichever site is blamed. */
  readonly closureAtFault?: number;
}

/** The compiler asks "Did you mean…?" under another code, and only for the first few errors that it meets. */
const WITHOUT_SUGGESTION = new Map([
  [2552, 2304],
  [2833, 2503],
]);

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
      const { code, messageText, start = 0, length = 0 } = diagnostic;
      const text = typeof messageText === "string" ? messageText : messageText.messageText;
      return {
        message: `TS${code}: ${text}`,
        offset: start,
        subject: `${WITHOUT_SUGGESTION.get(code) ?? code} ${source.text.slice(start, start + length).replace(/\s+/g, "")}`,
        closureAtFault: closureAtFault(ts, diagnostic, text),
      };
    });
}

/** Two checkers may list a union's members in different orders. */
export function wordsOf(text: string): string {
  return (text.match(/[\w$]+|[^\s|;]/g) ?? []).sort().join(" ");
}

interface Lists {
  readonly before: readonly Finding[];
  readonly after: readonly Finding[];
}

/** What is left of each list once those with equal keys have been paired off, earlier ones first. */
function unpaired({ before, after }: Lists, keyOf: (finding: Finding) => string | undefined): Lists {
  const waiting = new Map<string | undefined, Finding[]>();
  for (const finding of before) if (!waiting.get(keyOf(finding))?.push(finding)) waiting.set(keyOf(finding), [finding]);
  const added = after.filter((finding) => !waiting.get(keyOf(finding))?.pop());
  return { before: [...waiting.values()].flat(), after: added };
}

/** The errors that `before` does not account for. Among equal ones, those that `isSuspect` are taken to be the new ones. */
export function addedErrors(
  before: readonly Finding[],
  after: readonly Finding[],
  isSuspect: (offset: number) => boolean,
): Finding[] {
  const suspectsLast = after.toSorted((a, b) => Number(isSuspect(a.offset)) - Number(isSuspect(b.offset)));
  const byMessage = unpaired({ before, after: suspectsLast }, ({ message }) => wordsOf(message));
  // A long union is cut short in a message, and which members remain depends on what was checked first.
  return unpaired(byMessage, ({ subject }) => subject).after.toSorted((a, b) => a.offset - b.offset);
}
