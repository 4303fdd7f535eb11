import { endOf, isTryCatch, ownNodes, startOf, type Statement } from "../analysis/ast.js";
import { commentsIn, isLineDirective } from "../analysis/comments.js";
import { allowsNoValue } from "../analysis/contextual-types.js";
import { endsFunction, isProcessExit } from "../analysis/exits.js";
import { isConsoleLogging } from "../analysis/throws.js";
import type { Draft } from "./draft.js";
import { boundaryBefore, closingComments } from "./excerpts.js";
import type { ErrorSlot } from "./handler.js";
import { braced, trimmed, withElse, type Lines } from "./lines.js";

/** What runs when the guarded code has not thrown. */
export interface Success {
  readonly lines: Lines;
  readonly exits: boolean;
  /** Holds more than a line or two, which reads better flat than inside an `else`. */
  readonly isLong?: boolean;
  /** Is one `if` statement, which can follow an `else` directly. */
  readonly isOneIf?: boolean;
}

/** The comments between the try block's last statement and the handler that nothing has taken yet. */
export function commentsBeforeHandler(draft: Draft): Lines {
  const { node } = draft.site;
  const start = startOf(closingComments(draft.source, node.block)[0] ?? { range: [endOf(node.block), 0] });
  return draft.text.comments(draft.text.missedComments([start, startOf(node.handler.body)]));
}

export function handlerComments(draft: Draft): Lines {
  return [
    ...commentsBeforeHandler(draft),
    ...draft.text.comments(commentsIn(draft.source, draft.site.node.handler.body.range)),
  ];
}

export function hasCommentedHandler(draft: Draft): boolean {
  const { node } = draft.site;
  return commentsIn(draft.source, [endOf(node.block), endOf(node.handler)]).length > 0;
}

/** Whether a directive comment is about the `catch` line or the handler, so that those must keep their form. */
export function hasPinnedHandler({ source, site: { node, handler } }: Draft): boolean {
  const { body } = node.handler;
  const opening = commentsIn(source, [
    endOf(node.block),
    handler[0] ? boundaryBefore(source, handler[0]) : endOf(body),
  ]);
  const comments = [...closingComments(source, node.block), ...opening, ...closingComments(source, body)];
  return comments.some((comment) => isLineDirective(source, comment));
}

/** Whether the handler does nothing, so that no branch is needed for it. */
export function isSilent(draft: Draft): boolean {
  const { handler, parameter } = draft.site;
  return handler.length === 0 && (!parameter || parameter.pattern.type === "Identifier") && !hasPinnedHandler(draft);
}

function handlerBody(draft: Draft, slot: ErrorSlot, statements: readonly Statement[]): Lines {
  const { text, source, site } = draft;
  const code =
    slot.binding.length > 0 ? text.movedStatements(statements, slot.edits) : text.statements(statements, slot.edits);
  const closing = statements.length === site.handler.length ? closingComments(source, site.node.handler.body) : [];
  return [...slot.binding, ...trimmed(code), ...text.comments(closing)];
}

/** `if (error) { …the handler… }` */
export function failureBranch(
  draft: Draft,
  slot: ErrorSlot,
  statements: readonly Statement[] = draft.site.handler,
  last: Lines = [],
): Lines {
  const opening = draft.text.opening(draft.site.node.handler.body);
  const body = [...handlerBody(draft, slot, statements), ...last];
  return [...commentsBeforeHandler(draft), ...braced(draft.style, `if (${slot.failed})`, body, opening)];
}

/** Whether `return;` can follow the handler: the compiler may know that its last call never returns. */
function acceptsBareReturn(draft: Draft): boolean {
  const { source, site } = draft;
  const last = site.handler.at(-1);
  if (!endsFunction(site.node) || isProcessExit(source, last) || last?.type === "TryStatement") return false;
  if (!draft.file.isTyped || allowsNoValue(source, site.owner)) return true;
  if (site.owner?.returnType || last?.type !== "ExpressionStatement") return false;
  return last.expression.type !== "CallExpression" || isConsoleLogging(source, last.expression);
}

function canStandInline({ site }: Draft, slot: ErrorSlot): boolean {
  return slot.binding.length === 0 && !site.handler.some(({ type }) => type.endsWith("Declaration"));
}

/** The check of the tuple, with the handler on one side and `success` on the other. */
export function checkLines(draft: Draft, slot: ErrorSlot, success: Success): Lines {
  const { site, style, text } = draft;
  const whenSucceeded = (): Lines => braced(style, `if (${slot.succeeded})`, success.lines);
  if (success.lines.length === 0) return failureBranch(draft, slot);
  if (isSilent(draft)) {
    return success.exits
      ? [...whenSucceeded(), ...handlerComments(draft)]
      : [...handlerComments(draft), ...whenSucceeded()];
  }

  const triesAgain = ownNodes(site.handler).some(isTryCatch);
  const invertible = success.exits && canStandInline(draft, slot) && !hasPinnedHandler(draft);
  const inverted = (): Lines => [
    ...whenSucceeded(),
    ...commentsBeforeHandler(draft),
    ...text.opening(site.node.handler.body),
    ...trimmed(text.movedStatements(site.handler, slot.edits)),
    ...text.comments(closingComments(draft.source, site.node.handler.body)),
  ];
  // A fallback chain reads from top to bottom only if each success leaves first.
  if (invertible && triesAgain) return inverted();
  if (site.handlerExits) return [...failureBranch(draft, slot), ...success.lines];
  if ((success.exits || success.isLong) && acceptsBareReturn(draft)) {
    return [...failureBranch(draft, slot, site.handler, [`return${style.semicolon}`]), ...success.lines];
  }
  if (invertible) return inverted();
  const chains = success.isOneIf === true && trimmed(success.lines)[0]?.startsWith("if") === true;
  return withElse(style, failureBranch(draft, slot), trimmed(success.lines), chains);
}
