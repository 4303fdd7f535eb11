import { contains, endOf, withoutCasts, type Node, type Statement } from "../analysis/ast.js";
import { commentsIn, isLineDirective } from "../analysis/comments.js";
import { textOf } from "../analysis/source.js";
import { isConstant } from "../analysis/throws.js";
import { usesOf, variableOf, type Variable } from "../analysis/variables.js";
import { failureBranch, hasPinnedHandler } from "./check.js";
import type { Draft } from "./draft.js";
import { boundaryBefore } from "./excerpts.js";
import { accessOf, type ErrorSlot } from "./handler.js";
import { indented, trimmed, type Lines } from "./lines.js";

// A handler that only supplies another value becomes one side of a conditional.

/** A handler that ends by assigning the variable, as the try block would have. */
export interface Fallback {
  readonly statement: Statement;
  readonly target: Node;
  readonly value: Node;
}

export function fallbackFor(draft: Draft, variable: Variable): Fallback | undefined {
  const { source, site } = draft;
  const statement = site.handler.at(-1);
  if (statement?.type !== "ExpressionStatement" || statement.expression.type !== "AssignmentExpression")
    return undefined;
  const { left: target, operator, right: value } = statement.expression;
  if (operator !== "=" || variableOf(source, target) !== variable || hasPinnedHandler(draft)) return undefined;
  const nearby = commentsIn(source, [boundaryBefore(source, statement), endOf(site.node.handler)]);
  if (nearby.some((comment) => isLineDirective(source, comment))) return undefined;
  if (usesOf(variable).some(({ identifier }) => identifier !== target && contains(site.node.handler, identifier)))
    return undefined;
  // A function would lose the name that it gets from the variable, and a JSDoc cast its brackets.
  if (/Function|Class|Sequence|Yield/.test(withoutCasts(value).type)) return undefined;
  if (commentsIn(source, statement.range).some((comment) => !contains(value, comment))) return undefined;
  if (site.handler.length === 1) {
    const isBrief = textOf(source, value).split("\n").length <= 3 && value.type !== "ConditionalExpression";
    return isBrief && accessOf(draft) !== "binding" ? { statement, target, value } : undefined;
  }
  const usesHandlerName = (node: Node): boolean =>
    site.handler.some((each) => each !== statement && /Declaration$/.test(each.type)) && node.type !== "Literal";
  const usesParameter = site.parameter?.uses.some((use) => contains(value, use));
  return isConstant(source, value) && !usesHandlerName(value) && !usesParameter
    ? { statement, target, value }
    : undefined;
}

/** `head test ? a : b;`, over three lines where one is too short. */
export function choiceLines(draft: Draft, head: Lines, test: string, whenFailed: Lines, otherwise: string): Lines {
  const { semicolon, indentUnit } = draft.style;
  const opening = head.slice(0, -1);
  const line = `${head.at(-1)} ${test} ? ${whenFailed[0]} : ${otherwise}${semicolon}`;
  if (whenFailed.length === 1 && draft.fits(line)) return [...opening, line];
  const [first = "", ...rest] = whenFailed;
  const branches = [`? ${first}`, ...indented(rest, "  "), `: ${otherwise}${semicolon}`];
  return [...opening, `${head.at(-1)} ${test}`, ...indented(branches, indentUnit)];
}

/** `const x = error ? fallback : name`, after whatever else the handler does. */
export function fallbackCheck(draft: Draft, slot: ErrorSlot, fallback: Fallback, head: Lines, name: string): Lines {
  const { text, site } = draft;
  const others = site.handler.slice(0, -1);
  const branch = others.length > 0 ? failureBranch(draft, slot, others) : [];
  const value = text.node(fallback.value, slot.edits);
  const comments = text.comments(text.missedComments([endOf(site.node.block), endOf(site.node.handler)]));
  return [...branch, ...trimmed(comments), ...choiceLines(draft, head, slot.failed, value, name)];
}
