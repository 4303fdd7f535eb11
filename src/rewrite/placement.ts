import type { TSESTree } from "@typescript-eslint/types";
import { endOf, startOf, statementsIn, type Node } from "../analysis/ast.js";
import { commentBefore, commentsAbove, commentsAfter, isLineDirective, nextCodeAt } from "../analysis/comments.js";
import { indentAt, lineEndAt, onOneLine, startsLine } from "../analysis/source.js";
import type { Edit } from "./api.js";
import type { Draft } from "./draft.js";
import { insert, replace } from "./edits.js";
import { boundaryAfter, CONTINUES_LINE } from "./excerpts.js";
import { braced, indented, trimmed, type Lines } from "./lines.js";

// Fitting a replacement into the place where its try statement stood.

/** Adds the comments that no part of the replacement has taken: those of `try {` above it, the others below. */
function withMissedComments(draft: Draft, lines: Lines): Lines {
  const { source, text, site } = draft;
  const bodyStart = startOf(site.body[0] ?? site.node.handler);
  const above = text.missedComments([startOf(site.node), bodyStart]);
  const below = text.missedComments([bodyStart, endOf(site.node.handler)]);
  if ([...above, ...below].some((comment) => isLineDirective(source, comment))) draft.fail("unsafe-output");
  return trimmed([...text.comments(above), ...trimmed(lines), ...text.comments(below)]);
}

/** A directive on a try that shares its line with code would cover only one of the lines that replace it. */
function wouldLoseDirective({ source, site: { node, body, handler } }: Draft): boolean {
  const isDirective = (comment: { range: readonly [number, number] }): boolean => isLineDirective(source, comment);
  const [first, last] = [body[0], handler.at(-1) ?? body.at(-1)];
  const coversFirst = first !== undefined && onOneLine(source.text, startOf(node), startOf(first));
  const coversLast = last !== undefined && onOneLine(source.text, endOf(last), endOf(node.handler));
  return (
    (coversFirst && commentsAbove(source, node).some(isDirective)) ||
    (coversLast && commentsAfter(source, endOf(node.handler)).some(isDirective))
  );
}

function skipSpaceBack(text: string, offset: number): number {
  let start = offset;
  while (/\s/.test(text[start - 1] ?? "")) start--;
  return start;
}

function textAt(draft: Draft, lines: Lines, indent: string): string {
  const [first = "", ...rest] = lines;
  return [first, ...indented(rest, indent)].join(draft.style.lineEnd);
}

/** `if (ready) try {…} catch {…}` gains braces, on the line of its `if`. */
function asOnlyStatement(draft: Draft, lines: Lines): Edit {
  const {
    source,
    site: { node },
    style,
  } = draft;
  const { text } = source;
  const joinsHead = startsLine(text, startOf(node)) && !commentBefore(source, startOf(node));
  const start = joinsHead ? skipSpaceBack(text, startOf(node)) : startOf(node);
  const indent = indentAt(text, joinsHead && text[start - 1] === ")" ? startOf(node.parent) : start);
  return replace([start, endOf(node)], (joinsHead ? " " : "") + textAt(draft, braced(style, "", lines), indent));
}

function inStatementList(draft: Draft, lines: Lines): Edit {
  const {
    source,
    site: { node },
    style,
  } = draft;
  const { text } = source;
  const sharesLine = !startsLine(text, startOf(node)) && node.parent.type !== "Program";
  const outerIndent = indentAt(text, startOf(node));
  const opensOnLine = sharesLine && onOneLine(text, startOf(node.parent), startOf(node));
  const indent = opensOnLine ? outerIndent + style.indentUnit : outerIndent;
  let start = startOf(node);
  let end = endOf(node);
  let replacement = textAt(draft, lines, indent);
  if (sharesLine) {
    start = skipSpaceBack(text, start);
    replacement = style.lineEnd + indent + replacement;
  }

  // A file that uses semicolons may still lack the one above.
  if (
    /^[([`]/.test(lines.find((line) => !/^\s*(?:\/[/*]|\*|$)/.test(line)) ?? "") &&
    !/[;{:]/.test(text[skipSpaceBack(text, start) - 1] ?? ";")
  ) {
    replacement = `;${replacement}`;
  }

  const next = nextCodeAt(source, end);
  const restOfLine = text.slice(end, lineEndAt(text, end));
  const isFollowedOnLine = restOfLine.trim() !== "" && commentsAfter(source, end).length === 0;
  if (isFollowedOnLine || (restOfLine.trim() !== "" && lines.at(-1)?.includes("//"))) {
    end += restOfLine.length - restOfLine.trimStart().length;
    replacement += style.lineEnd + (text[end] === "}" ? outerIndent : indent);
  }
  // The try's closing brace kept the next statement apart.
  const endsOpen =
    !/^\}$|^[^/]*;$/.test(lines.at(-1) ?? "") ||
    (lines.at(-1) === "}" &&
      !source.usesSemicolons &&
      !/^(?:if|\} else)/.test(lines.findLast((line) => /^\S/.test(line) && line !== "}") ?? ""));
  if (CONTINUES_LINE.test(text[next] ?? "") && endsOpen) draft.outerEdits.push(insert(next, ";"));
  return replace([start, end], replacement);
}

/** Declarations directly in a `case` are seen by its neighbours, and linters object: the case gains braces. */
function braceCase(draft: Draft, clause: TSESTree.SwitchCase): void {
  const { source, style } = draft;
  const { text } = source;
  const isLexical = (node: Node): boolean =>
    node.type.endsWith("Declaration") && !(node.type === "VariableDeclaration" && node.kind === "var");
  const last = clause.consequent.at(-1);
  if (!last || clause.consequent.some(isLexical)) return;
  let colon = nextCodeAt(source, clause.test ? endOf(clause.test) : startOf(clause) + "default".length);
  while (text[colon] === ")") colon = nextCodeAt(source, colon + 1);
  const fallsThrough =
    commentsAfter(source, endOf(last)).length > 0 &&
    /falls?\s?through/i.test(text.slice(endOf(last), boundaryAfter(source, last)));
  const end = fallsThrough ? endOf(last) : boundaryAfter(source, last);
  draft.outerEdits.push(insert(colon + 1, " {"), insert(end, `${style.lineEnd}${indentAt(text, startOf(clause))}}`));
  draft.locks.push(clause);
}

/** The edit that puts `written` in the try statement's place. */
export function place(draft: Draft, written: Lines): Edit {
  const {
    source,
    site: { node },
    style,
  } = draft;
  const lines = withMissedComments(draft, written);
  if (lines.length > 1 && wouldLoseDirective(draft)) draft.fail("unsafe-output");
  const indent = indentAt(source.text, startOf(node));
  if (node.finalizer)
    return replace([startOf(node), endOf(node.handler)], textAt(draft, braced(style, "try", lines), indent));
  if (!statementsIn(node.parent)) return asOnlyStatement(draft, lines);
  if (draft.hasOwnBlock) return inStatementList(draft, braced(style, "", lines));
  const edit = inStatementList(draft, lines);
  if (node.parent.type === "SwitchCase" && lines.some((line) => /^(?:const|let) /.test(line)))
    braceCase(draft, node.parent);
  return edit;
}
