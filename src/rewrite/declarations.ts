import type { TSESTree } from "@typescript-eslint/types";
import { contains, endOf, nextStatement, pathOf, startOf, type Node, type Statement } from "../analysis/ast.js";
import { commentsAbove, commentsAfter, isTypeComment, nextCodeAt } from "../analysis/comments.js";
import { movableDeclarator } from "../analysis/movable.js";
import { lineEndAt, lineStartAt, startsLine, type Comment } from "../analysis/source.js";
import { declaredBy, type Variable } from "../analysis/variables.js";
import type { Edit } from "./api.js";
import type { Draft } from "./draft.js";
import { replace } from "./edits.js";
import { boundaryAfter, CONTINUES_LINE, visibleEndOf } from "./excerpts.js";
import { between, type Lines } from "./lines.js";

// Declarations that move: an outer `let` down to the try, and those of the try block out of it.

type Declarator = TSESTree.VariableDeclarator;

/** Takes the names that some statements declare, since they are about to leave their block. */
export function keepDeclaredNames(draft: Draft, statements: readonly Statement[]): void {
  for (const statement of statements) {
    if (statement.type !== "VariableDeclaration" || statement.kind === "var") continue;
    if (!declaredBy(draft.source, statement).every(({ name }) => draft.names.keep(name))) draft.fail("unfit");
  }
}

/** `movableDeclarator`, within what this draft's place allows. */
export function findMovable(
  draft: Draft,
  variable: Variable,
  from: Node,
  isRewritten: (use: Node) => boolean,
): Declarator | undefined {
  const { source, site, file } = draft;
  if (variable.scope.type === "module" && file.markupWords.has(variable.name)) return undefined;
  const outlivesSite = variable.references.some(
    ({ identifier, init }) => !init && !contains(site.node.block, identifier) && !isRewritten(identifier),
  );
  if (draft.enclosed && outlivesSite) return undefined;
  const declarator = movableDeclarator(source, variable, site.node, from, isRewritten);
  if (!declarator || draft.tries("kept")) return undefined;
  // Its semicolon may be all that keeps the next statement apart from the one above, or from being a directive.
  const next = source.text[nextCodeAt(source, visibleEndOf(source, declarator.parent))] ?? "";
  return CONTINUES_LINE.test(next) || /['"]/.test(next) ? undefined : declarator;
}

export function hasTypeComment({ source }: Draft, declarator: Declarator): boolean {
  return commentsAbove(source, declarator.parent).some((comment) => isTypeComment(source, comment));
}

/** Whether the compiler gives the variable the type of whatever was last assigned to it. */
export function startsUntyped({ id, init }: Declarator): boolean {
  return (
    !id.typeAnnotation && (!init || pathOf(init) === "undefined" || (init.type === "Literal" && init.raw === "null"))
  );
}

/** `name` or `name: Type`, as it was declared. */
export function declaredName(draft: Draft, { id }: Declarator): Lines {
  if (id.type !== "Identifier" || !id.typeAnnotation) return draft.text.node(id);
  return between(id.name, draft.text.node(id.typeAnnotation), "");
}

function removeSome(declaration: TSESTree.VariableDeclaration, removed: readonly Declarator[]): Edit[] {
  const all: readonly Declarator[] = declaration.declarations;
  const lastKept = all.findLastIndex((declarator) => !removed.includes(declarator));
  return all.flatMap((declarator, index) => {
    if (!removed.includes(declarator)) return [];
    return index < lastKept
      ? [replace([startOf(declarator), startOf(all[index + 1] as Declarator)], "")]
      : [replace([endOf(all[index - 1] as Declarator), endOf(declarator)], "")];
  });
}

function removeLines(text: string, start: number, end: number, closeGap: boolean): Edit {
  const lineEnd = lineEndAt(text, end);
  const from = lineStartAt(text, start);
  if (!startsLine(text, start)) return replace([from + text.slice(from, start).trimEnd().length, end], "");
  const following = text.slice(end, lineEnd).trimStart();
  if (following !== "") return replace([start, lineEnd - following.length], "");
  const followsGap = /(?:^|[{\n][ \t]*\r?\n)$/.test(text.slice(Math.max(0, from - 200), from));
  const rest = closeGap || followsGap ? /\s*\n/y : /[^\n]*\n/y;
  rest.lastIndex = end;
  return replace([from, rest.test(text) ? rest.lastIndex : lineEnd], "");
}

/** The comments above a declaration go with it, unless they stay next to the code that they are about. */
function travellingComments({ source, site }: Draft, declaration: Node): Comment[] {
  const above = commentsAbove(source, declaration);
  const next = nextStatement(declaration);
  const headsGroup =
    next?.type === "VariableDeclaration" && !/\n\s*\n/.test(source.text.slice(endOf(declaration), startOf(next)));
  const isDocumentation = above.some((comment) => source.text.startsWith("/**", startOf(comment)));
  return isDocumentation || (next !== site.node && !headsGroup) ? above : [];
}

/** Marks a declarator for removal from where it stands, and gives the comments that go with it. */
export function takeDeclarator(draft: Draft, declarator: Declarator): Lines {
  const { source, text } = draft;
  const declaration = declarator.parent;
  draft.removed.push(declarator);
  draft.locks.push(declaration);
  const trailing = commentsAfter(source, visibleEndOf(source, declaration));
  return [...text.comments(trailing), ...text.comments(travellingComments(draft, declaration))];
}

/** The edits that remove the declarators which were taken. */
export function removalEdits(draft: Draft): Edit[] {
  const { source, removed } = draft;
  const edits: Edit[] = [];
  const runs: { start: number; end: number; leavesComment: boolean }[] = [];
  for (const declaration of [...new Set(removed.map(({ parent }) => parent))].sort((a, b) => startOf(a) - startOf(b))) {
    const all: readonly Declarator[] = declaration.declarations;
    if (!all.every((declarator) => removed.includes(declarator))) {
      edits.push(...removeSome(declaration, removed));
      continue;
    }
    const above = travellingComments(draft, declaration);
    const [start, end] = [startOf(above[0] ?? declaration), boundaryAfter(source, declaration)];
    // Neighbours go as one, so that the blank line below them is judged by what stands above the first.
    const previous = runs.at(-1);
    if (
      previous &&
      /^[ \t]*\r?\n[ \t]*$/.test(source.text.slice(previous.end, start)) &&
      startsLine(source.text, previous.start)
    )
      previous.end = end;
    else runs.push({ start, end, leavesComment: above.length < commentsAbove(source, declaration).length });
  }
  return [
    ...edits,
    ...runs.map(({ start, end, leavesComment }) => removeLines(source.text, start, end, leavesComment)),
  ];
}
