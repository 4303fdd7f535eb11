import {
  activationOf,
  contains,
  endOf,
  isTryCatch,
  ownAncestorsOf,
  ownNodes,
  startOf,
  type Node,
  type TryCatch,
} from "../parse/ast.js";
import { commentBefore, commentsAfter, type CommentedText } from "../parse/comments.js";
import { withoutCasts } from "../parse/expressions.js";
import { declaratorOf, usesOf, type Reference, type Scope, type Variable } from "../parse/scopes.js";
import { onOneLine, startsLine } from "../parse/text.js";

/** `nested-try` is a whole nest: the inner statements and the one around them. */
export type SiteKind = "nested-try" | "escaping-let";

/** The nearest try/catch whose block or handler holds the site, in the same function. */
export function enclosingSite(site: TryCatch): TryCatch | undefined {
  return ownAncestorsOf(site)
    .filter(isTryCatch)
    .find((outer) => contains(outer.block, site) || contains(outer.handler, site));
}

function isFlagValue(node: Node | null | undefined): boolean {
  const value = node && withoutCasts(node);
  return value?.type === "Literal" || (value?.type === "Identifier" && value.name === "undefined");
}

function onlyReceivesFrom(variable: Variable, site: TryCatch): boolean {
  const declarator = declaratorOf(variable);
  if (!declarator || !["let", "var"].includes(declarator.parent.kind) || declarator.id.type !== "Identifier")
    return false;
  if (endOf(declarator) > startOf(site) || activationOf(declarator) !== activationOf(site)) return false;
  if (declarator.parent.parent.type.startsWith("For")) return false;

  const uses = usesOf(variable);
  const writes = uses.filter((use) => use.isWrite());
  const feedsItself = ({ writeExpr }: Reference): boolean =>
    uses.some((use) => writeExpr && use.isRead() && contains(writeExpr, use.identifier));
  const isPlainWrite = (write: Reference): boolean =>
    !write.isRead() &&
    !feedsItself(write) &&
    contains(site, write.identifier) &&
    activationOf(write.identifier) === activationOf(site);
  return (
    writes.every(isPlainWrite) &&
    writes.some((write) => contains(site.block, write.identifier) && !isFlagValue(write.writeExpr)) &&
    !uses.some((use) => startOf(use.identifier) < startOf(site) && activationOf(use.identifier) === activationOf(site))
  );
}

/** The variables that are declared outside a try only to receive a value from its block. */
export function escapingVariables(site: TryCatch, blockScope: Scope): Variable[] {
  const written = blockScope.through.flatMap((use) => (use.isWrite() && use.resolved ? [use.resolved] : []));
  return [...new Set(written)].filter((variable) => onlyReceivesFrom(variable, site));
}

export function isOfKind(kind: SiteKind, site: TryCatch, blockScope: Scope): boolean {
  if (kind === "escaping-let") return escapingVariables(site, blockScope).length > 0;
  return enclosingSite(site) !== undefined || ownNodes([site.block, site.handler]).some(isTryCatch);
}

export const IGNORE_COMMENT = /\btryaway-ignore\b/;

/** Whether a comment above the try, or beside its opening brace, holds the mark. */
export function isMarked(source: CommentedText, site: TryCatch, mark: RegExp): boolean {
  const comments = commentsAfter(source, startOf(site.block) + 1);
  for (let comment = commentBefore(source, startOf(site)); comment; comment = commentBefore(source, startOf(comment))) {
    // One that finishes a line of code is about that code.
    if (startsLine(source.text, startOf(comment)) || onOneLine(source.text, endOf(comment), startOf(site)))
      comments.push(comment);
  }
  return comments.some(({ range }) => mark.test(source.text.slice(...range)));
}
