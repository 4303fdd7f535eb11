import type { Node, Range } from "../analysis/ast.js";
import { awaitsIn, startOf } from "../analysis/ast.js";
import { hasCommentCast, rangeWithCasts } from "../analysis/comments.js";
import { onOneLine } from "../analysis/source.js";
import { failsOnlyByRejecting } from "../analysis/throws.js";
import type { Draft } from "./draft.js";
import { between, indented, trimmed, type Lines } from "./lines.js";

/** What a wrapper is given. */
export interface Guarded {
  readonly form: "promise" | "expression" | "statements";
  readonly lines: Lines;
  /** The wrapper's result is awaited. */
  readonly awaited: boolean;
  /** The closure itself awaits. */
  readonly isAsync: boolean;
  /** A literal whose brackets can share the call's first and last lines. */
  readonly hugs?: boolean;
}

export interface GuardOptions {
  /** The tuple's names; none discards it. */
  readonly names: readonly string[];
  readonly typeArgument?: string;
  /** A directive comment applies to this line, so the code must stay on it. */
  readonly keepLine?: boolean;
}

/** The operand of an `await` that the wrapper can do in its place. */
export function awaitedOperand(draft: Draft, value: Node): Node | undefined {
  return value.type === "AwaitExpression" && !hasCommentCast(draft.source, value) ? value.argument : undefined;
}

/** An operand as it would follow `=>`, `return` or `?`. */
export function operandLines(draft: Draft, node: Node): Lines {
  const range: Range = rangeWithCasts(draft.source, node);
  const lines = draft.text.node({ range });
  return node.type === "SequenceExpression" ? between("(", lines, ")") : lines;
}

export function returnLines(draft: Draft, node: Node): Lines {
  const { semicolon, indentUnit } = draft.style;
  const [start] = rangeWithCasts(draft.source, node);
  const lines = operandLines(draft, node);
  // A line break after a leading comment would end the statement.
  if (onOneLine(draft.source.text, start, startOf(node))) return between("return ", lines, semicolon);
  return ["return (", ...indented(lines, indentUnit), `)${semicolon}`];
}

export function guardedValue(draft: Draft, value: Node): Guarded {
  const operand = awaitedOperand(draft, value);
  const node = operand ?? value;
  const isAsync = awaitsIn([node]);
  const lines = operandLines(draft, node);
  if (operand && draft.has("mightThrow") && failsOnlyByRejecting(draft.file, operand)) {
    return { form: "promise", lines, awaited: true, isAsync };
  }
  const opensWithBrace = draft.source.text[startOf(node)] === "{";
  return {
    form: "expression",
    lines: opensWithBrace ? between("(", lines, ")") : lines,
    awaited: isAsync || operand !== undefined,
    isAsync,
    hugs: node.type === "ObjectExpression" || node.type === "ArrayExpression",
  };
}

export function guardedStatements(lines: Lines, isAsync: boolean): Guarded {
  return { form: "statements", lines: trimmed(lines), awaited: isAsync, isAsync };
}

/** `const [error, data] = await safeWrap(() => …);` */
export function guardLines(draft: Draft, guarded: Guarded, { names, typeArgument, keepLine }: GuardOptions): Lines {
  const { form, lines, awaited } = guarded;
  const { indentUnit, semicolon, trailingComma } = draft.style;
  // Without `safeWrap`, an async function that is called at once turns a throw into a rejection.
  const callsAtOnce = awaited && form !== "promise" && !draft.has("safeWrap");
  const helper = draft.use(!awaited ? "mightThrowSync" : form === "promise" || callsAtOnce ? "mightThrow" : "safeWrap");
  const discards = names.length === 0;
  const target = discards ? `void ${awaited ? "(" : ""}` : `const [${names.join(", ")}] = `;
  const call = `${target}${awaited ? "await " : ""}${helper}${typeArgument ? `<${typeArgument}>` : ""}(`;
  const arrow = callsAtOnce ? "(async () =>" : guarded.isAsync ? "async () =>" : "() =>";
  const closureEnd = callsAtOnce ? ")()" : "";
  const callEnd = `)${discards && awaited ? ")" : ""}${semicolon}`;

  if (form === "statements") {
    if (lines.length === 0) return [`${call}${arrow} {}${closureEnd}${callEnd}`];
    return [`${call}${arrow} {`, ...indented(lines, indentUnit), `}${closureEnd}${callEnd}`];
  }
  const head = form === "promise" ? call : call + arrow;
  const joined = between(form === "promise" ? head : `${head} `, lines, closureEnd + callEnd);
  const opening = joined[0]?.split("\n", 1)[0] ?? "";
  const opensList = guarded.hugs || (form === "promise" && /[({[]$/.test(opening));
  if (keepLine || ((lines.length === 1 || opensList) && draft.fits(opening))) return joined;
  if (callsAtOnce) return [head, ...indented(lines, indentUnit), closureEnd + callEnd];
  return [head, ...indented(between("", lines, trailingComma), indentUnit), callEnd];
}
