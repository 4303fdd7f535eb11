import type { TSESTree } from "@typescript-eslint/types";
import { activationOf, contains, endOf, spanning, startOf, type Node, type Statement } from "../analysis/ast.js";
import { commentsAbove, commentsIn, isLineDirective } from "../analysis/comments.js";
import { isOverwrittenFrom } from "../analysis/dead-assignments.js";
import { indentAt, onOneLine } from "../analysis/source.js";
import { outerWritesIn, usesOf, variableOf, type Variable } from "../analysis/variables.js";
import type { Edit } from "./api.js";
import { isCarriable } from "./carry.js";
import { declaredName, findMovable, hasTypeComment, startsUntyped, takeDeclarator } from "./declarations.js";
import type { Draft } from "./draft.js";
import { insert, replace } from "./edits.js";
import { visibleEndOf } from "./excerpts.js";
import { fallbackFor, type Fallback } from "./fallback.js";
import { between, type Lines } from "./lines.js";
import { failureNeverContinues } from "./receive.js";

// Outer `let`s whose declarations move into a closure, so that it assigns nothing outside itself.

/** An outer `let` whose declaration moves into the closure. */
export interface MovedIn {
  readonly variable: Variable;
  readonly declarator: TSESTree.VariableDeclarator;
  readonly fallback?: Fallback;
}

export function isUsedAfter(variable: Variable, core: readonly Statement[]): boolean {
  return usesOf(variable).some(({ identifier }) => startOf(identifier) >= endOf(spanning(core)));
}

/** Whether a copy taken at the end of the statements is as good as the variable itself. */
export function isSettledBy(variable: Variable, core: readonly Statement[], except?: Node): boolean {
  const run = spanning(core);
  const activation = activationOf(core[0] as Statement);
  return usesOf(variable).every(
    (use) =>
      !use.isWrite() ||
      use.identifier === except ||
      (contains(run, use.identifier) && activationOf(use.identifier) === activation),
  );
}

/** With `canLeave` off, only those that nothing reads afterwards. */
export function variablesToMoveIn(
  draft: Draft,
  core: readonly Statement[],
  hasRest: boolean,
  canLeave: boolean,
): MovedIn[] {
  const run = spanning(core);
  const last = core.at(-1);
  const written = outerWritesIn(draft.source, draft.site.node, core).flatMap(({ resolved }) => resolved ?? []);
  const variables = [...new Set(written)];
  return variables.flatMap((variable) => {
    // A closure made in the try block would have seen the handler's assignment.
    const isCaptured = usesOf(variable).some(
      (use) => contains(run, use.identifier) && activationOf(use.identifier) !== activationOf(draft.site.node),
    );
    const fallback =
      canLeave && !hasRest && !isCaptured && variables.length === 1 ? fallbackFor(draft, variable) : undefined;
    const leaves = isUsedAfter(variable, core);
    if (!last || variable.name === "then" || !isSettledBy(variable, core, fallback?.target)) return [];
    if (leaves && !(canLeave && (fallback || failureNeverContinues(draft, hasRest)))) return [];
    const declarator = findMovable(draft, variable, last, (use) => contains(run, use) || use === fallback?.target);
    return declarator ? [{ variable, declarator, fallback }] : [];
  });
}

/** A pattern has no place for one variable's annotation, so that goes into the wrapper's type argument. */
function isTypedByTuple(
  draft: Draft,
  { id }: MovedIn["declarator"],
  variable: Variable,
  core: readonly Statement[],
): boolean {
  const type = id.typeAnnotation?.typeAnnotation;
  return type !== undefined && draft.tries("light") && isCarriable(draft, type) && isUsedAfter(variable, core);
}

/** The statement that can become the variable's declaration: its only write, which comes before every read. */
export function declaringStatement(
  draft: Draft,
  { variable, declarator, fallback }: MovedIn,
  core: readonly Statement[],
): Statement | undefined {
  const uses = usesOf(variable).filter(({ identifier }) => identifier !== fallback?.target);
  const [write, ...otherWrites] = uses.filter((use) => use.isWrite());
  const statement = write && core.find((each) => contains(each, write.identifier));
  if (statement?.type !== "ExpressionStatement" || otherWrites.length > 0) return undefined;
  const { expression } = statement;
  if (
    expression.type !== "AssignmentExpression" ||
    expression.operator !== "=" ||
    !contains(expression.left, write?.identifier ?? statement)
  )
    return undefined;
  const isHoisted = (use: Node): boolean =>
    core.some((each) => each.type === "FunctionDeclaration" && contains(each, use));
  const readsLater = uses.every(
    (use) => use === write || (startOf(use.identifier) >= endOf(statement) && !isHoisted(use.identifier)),
  );
  const isPlain =
    expression.left.type === "Identifier"
      ? onOneLine(draft.source.text, ...declarator.id.range)
      : (startsUntyped(declarator) || isTypedByTuple(draft, declarator, variable, core)) &&
        !hasTypeComment(draft, declarator);
  const hasOuterComment = commentsIn(draft.source, statement.range).some(
    (comment) => !contains(expression.right, comment) && startOf(comment) > endOf(expression),
  );
  return readsLater && isPlain && !hasOuterComment ? statement : undefined;
}

/** Whether everything that an assignment writes is among the variables. */
function writesOnly(draft: Draft, target: Node, variables: readonly Variable[]): boolean {
  switch (target.type) {
    case "Identifier":
      return variables.some((variable) => variable === variableOf(draft.source, target));
    case "ObjectPattern":
      return target.properties.every((property) =>
        writesOnly(draft, property.type === "Property" ? property.value : property, variables),
      );
    case "ArrayPattern":
      return target.elements.every((element) => !element || writesOnly(draft, element, variables));
    case "AssignmentPattern":
      return writesOnly(draft, target.left, variables);
    case "RestElement":
      return writesOnly(draft, target.argument, variables);
    default:
      return false;
  }
}

/** Where a statement starts, with the `;` that guards it in a file without semicolons. */
function startWithGuard(text: string, statement: Statement): number {
  const start = startOf(statement);
  return /^\s;$/.test(text.slice(start - 2, start)) ? start - 1 : start;
}

/** `x = value` or `({ x } = value)` as a `const` declaration. */
function asDeclaration(draft: Draft, statement: Statement, [first]: readonly MovedIn[]): Edit[] {
  const { source } = draft;
  const { left, range } = (statement as TSESTree.ExpressionStatement).expression as TSESTree.AssignmentExpression;
  if (left.type === "Identifier" && first && range[0] === startOf(statement)) {
    return [replace([startOf(statement), endOf(left)], `const ${declaredName(draft, first.declarator).join("")}`)];
  }
  const end = visibleEndOf(source, statement);
  return [
    replace([startWithGuard(source.text, statement), range[0]], "const "),
    range[1] < end ? replace([range[1], end], source.text[end - 1] === ";" ? ";" : "") : insert(end, ""),
  ];
}

/** `let x: T; [x] = pair;`, where `prefer-const` would want the two in one, and the annotation has no place there. */
function isOnlyDestructured({ variable, declarator }: MovedIn, core: readonly Statement[]): boolean {
  const [first, ...others] = usesOf(variable);
  const statement = first?.isWrite() ? core.find((each) => contains(each, first.identifier)) : undefined;
  const expression = statement?.type === "ExpressionStatement" ? statement.expression : undefined;
  const isPattern = expression?.type === "AssignmentExpression" && expression.left.type.endsWith("Pattern");
  return isPattern && !declarator.init && !others.some((use) => use.isWrite());
}

function declarationAtTop(draft: Draft, moved: MovedIn, core: readonly Statement[]): Lines {
  const { variable, declarator } = moved;
  if (declarator.id.typeAnnotation && isOnlyDestructured(moved, core)) draft.fail("unfit");
  // Only a try made an initial value look useful that every path overwrites.
  const keepsValue =
    !isOverwrittenFrom(variable, core[0]) ||
    (draft.file.isTyped && !startsUntyped(declarator) && !declarator.id.typeAnnotation);
  return between(
    "let ",
    keepsValue ? draft.text.node(declarator) : declaredName(draft, declarator),
    draft.style.semicolon,
  );
}

/** Declares the variables inside the closure: at their one assignment where they have one, or else at its top. */
export function declareInside(
  draft: Draft,
  moved: readonly MovedIn[],
  core: readonly Statement[],
): { edits: Edit[]; first: Lines } {
  const { text } = draft.source;
  const comments = new Map(moved.map(({ declarator }) => [declarator, takeDeclarator(draft, declarator)]));
  const edits: Edit[] = [];
  const declared = new Set<MovedIn>();
  const above = new Map<Statement, Lines>();
  for (const statement of core) {
    const here = moved.filter((each) => declaringStatement(draft, each, core) === statement);
    const assignment = statement.type === "ExpressionStatement" ? statement.expression : undefined;
    if (here.length === 0 || assignment?.type !== "AssignmentExpression") continue;
    if (
      !writesOnly(
        draft,
        assignment.left,
        here.map(({ variable }) => variable),
      )
    )
      continue;
    edits.push(...asDeclaration(draft, statement, here));
    above.set(
      statement,
      here.flatMap(({ declarator }) => comments.get(declarator) ?? []),
    );
    here.forEach((each) => declared.add(each));
  }
  const first = moved
    .filter((each) => !declared.has(each))
    .flatMap((each) => [...(comments.get(each.declarator) ?? []), ...declarationAtTop(draft, each, core)]);
  for (const { declarator } of moved) {
    const keepsItsType = Boolean(declarator.id.typeAnnotation) || hasTypeComment(draft, declarator);
    draft.riskIf(!keepsItsType && (!startsUntyped(declarator) || draft.file.options.types?.catchType === "any"));
  }
  for (const [statement, lines] of above) {
    // Nothing may come between a directive and its code.
    const directive = commentsAbove(draft.source, statement).find((comment) => isLineDirective(draft.source, comment));
    const start = directive ? startOf(directive) : startWithGuard(text, statement);
    edits.push(...lines.map((line) => insert(start, `${line}\n${indentAt(text, start)}`)));
  }
  return { edits, first };
}
