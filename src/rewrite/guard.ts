import type { Node, Range } from "../analysis/ast.js";
import { awaitsIn, startOf } from "../analysis/ast.js";
import { hasCommentCast, rangeWithCasts } from "../analysis/comments.js";
import { onOneLine, startsLine } from "../analysis/source.js";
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
  /** A comment to put on the line above the guarded expression, inside the call. */
  readonly inside?: Lines;
}

/** The operand of an `await` that the wrapper can do in its place. */
function awaitedOperand(draft: Draft, value: Node): Node | undefined {
  return value.type === "AwaitExpression" && !hasCommentCast(draft.source, value) ? value.argument : undefined;
}

/** An operand as it would follow `=>`, `return` or `?`. */
function operandLines(draft: Draft, node: Node, typeComment?: string): Lines {
  const range: Range = rangeWithCasts(draft.source, node);
  const lines = draft.text.node({ range });
  if (typeComment) return between(`${typeComment} (`, lines, ")");
  return node.type === "SequenceExpression" ? between("(", lines, ")") : lines;
}

/** With `key`, the value is returned inside an object. */
export function returnLines(draft: Draft, node: Node, key?: string, typeComment?: string): Lines {
  const { semicolon, indentUnit, padding } = draft.style;
  const [start] = rangeWithCasts(draft.source, node);
  const lines = operandLines(draft, node, typeComment);
  if (key)
    return between(
      `return {${padding}${lines[0] === key && lines.length === 1 ? "" : `${key}: `}`,
      lines,
      `${padding}}${semicolon}`,
    );
  // A line break after a leading comment would end the statement.
  const { text } = draft.source;
  const isHanging = lines.length > 1 && startsLine(text, start) && /Binary|Logical/.test(node.type);
  if (onOneLine(text, start, startOf(node)) && !isHanging) return between("return ", lines, semicolon);
  return ["return (", ...indented(lines, indentUnit), `)${semicolon}`];
}

export function guardedValue(draft: Draft, value: Node, typeComment?: string): Guarded {
  const operand = typeComment ? undefined : awaitedOperand(draft, value);
  const node = operand ?? value;
  const isAsync = awaitsIn([node]);
  const lines = operandLines(draft, node, typeComment);
  if (operand && draft.has("mightThrow") && failsOnlyByRejecting(draft.file, operand)) {
    return { form: "promise", lines, awaited: true, isAsync };
  }
  const opensWithBrace = draft.source.text[startOf(node)] === "{";
  const needsBrackets = !typeComment && (opensWithBrace || node.type === "AssignmentExpression");
  return {
    form: "expression",
    lines: needsBrackets ? between("(", lines, ")") : lines,
    awaited: isAsync || operand !== undefined,
    isAsync,
    hugs: node.type === "ObjectExpression" || node.type === "ArrayExpression",
  };
}

export function guardedStatements(lines: Lines, isAsync: boolean): Guarded {
  return { form: "statements", lines: trimmed(lines), awaited: isAsync, isAsync };
}

/** `const [error, data] = await safeWrap(() => …);` */
export function guardLines(
  draft: Draft,
  guarded: Guarded,
  { names, typeArgument, keepLine, inside = [] }: GuardOptions,
): Lines {
  const { form, lines, awaited } = guarded;
  const { indentUnit, semicolon, trailingComma } = draft.style;
  // Without `safeWrap`, an async function that is called at once turns a throw into a rejection.
  const callsAtOnce = awaited && form !== "promise" && !draft.has("safeWrap");
  const helper = draft.use(!awaited ? "mightThrowSync" : form === "promise" || callsAtOnce ? "mightThrow" : "safeWrap");
  draft.guarded.push(...lines);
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
  if (inside.length === 0 && (keepLine || ((lines.length === 1 || opensList) && draft.fits(opening)))) return joined;
  const body = [...inside, ...between("", lines, callsAtOnce ? "" : trailingComma)];
  return [head, ...indented(body, indentUnit), closureEnd + callEnd];
}
