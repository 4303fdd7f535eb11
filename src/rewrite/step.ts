import type { TSESTree } from "@typescript-eslint/types";
import { awaitsIn, endOf, isTryCatch, keyOf, ownNodes, startOf, type Node, type Statement } from "../analysis/ast.js";
import { commentsIn, isLineDirective, rangeWithCasts } from "../analysis/comments.js";
import { expectsAwaited } from "../analysis/contextual-types.js";
import { alwaysExits } from "../analysis/exits.js";
import { mayLoseNarrowing, mayNeverFinish, narrowsItsBranches } from "../analysis/narrowing.js";
import { textOf } from "../analysis/source.js";
import type { Step } from "../analysis/steps.js";
import { isConstant } from "../analysis/throws.js";
import { mayBeThenable } from "../analysis/values.js";
import { carryForAssignment, carryForReturn } from "./carry.js";
import { checkLines, handlerComments, hasCommentedHandler, isSilent, type Success } from "./check.js";
import type { Draft } from "./draft.js";
import { insert, replace } from "./edits.js";
import { boundaryAfter, boundaryBefore } from "./excerpts.js";
import { guardedStatements, guardedValue, guardLines, returnLines, type Guarded } from "./guard.js";
import { accessOf, openSlot, type ErrorSlot } from "./handler.js";
import { between, trimmed, withTrailing, type Lines } from "./lines.js";
import { receiveAssigned, receiveDeclared, type Receipt } from "./receive.js";
import { errorNamesFor, valueNamesFor } from "./words.js";

/** A step with its neighbours. */
export interface Stage {
  /** Statements that go into the closure before the step. */
  readonly lead: readonly Statement[];
  readonly step: Step;
  /** Statements that cannot throw and follow it. */
  readonly rest: readonly Statement[];
  /** The value leaves the closure under this key, since it may be a thenable. */
  readonly key?: string;
  /** Other stages share the handler. */
  readonly inSequence?: boolean;
}

/** An async closure would await a thenable that the original only passed along. */
export function wouldAwaitValue(draft: Draft, step: Step, lead: readonly Statement[]): boolean {
  return awaitsIn([...lead, step.value]) && mayBeThenable(draft.source, step.value);
}

function directivesOn({ source }: Draft, statement: Node): string[] {
  return commentsIn(source, [boundaryBefore(source, statement), boundaryAfter(source, statement)])
    .filter(
      (comment) =>
        (endOf(comment) <= startOf(statement) || startOf(comment) >= endOf(statement)) &&
        isLineDirective(source, comment),
    )
    .map((comment) => textOf(source, comment));
}

/** `if (a) …` as `if (!error && a) …`, where that is all there is to do on success. */
function foldedCondition(draft: Draft, slot: ErrorSlot, rest: readonly Statement[]): Lines | undefined {
  const [only, ...others] = rest;
  if (only?.type !== "IfStatement" || only.alternate || others.length > 0 || !isSilent(draft)) return undefined;
  const { test } = only;
  const bindsLoosely =
    test.type === "LogicalExpression" ? test.operator !== "&&" : /Conditional|Assignment|Function/.test(test.type);
  const edits = [
    insert(startOf(test), `${slot.succeeded} && ${bindsLoosely ? "(" : ""}`),
    insert(endOf(test), bindsLoosely ? ")" : ""),
  ];
  return [...trimmed(draft.text.statements(rest, edits)), ...handlerComments(draft)];
}

/** The constant that the handler returns, if that is all it does. */
function returnedFallback(draft: Draft): Node | undefined {
  const [only, ...others] = draft.site.handler;
  if (only?.type !== "ReturnStatement" || !only.argument || others.length > 0) return undefined;
  const isPlain = !hasCommentedHandler(draft) && accessOf(draft) !== "binding";
  return isPlain && isConstant(draft.source, only.argument) ? only.argument : undefined;
}

/** `return error ? fallback : value;` */
export function returnChoice(draft: Draft, slot: ErrorSlot, value: string): Lines | undefined {
  const fallback = returnedFallback(draft);
  const [text, ...more] = fallback ? draft.text.node(fallback, slot.edits) : [];
  const line = `return ${slot.failed} ? ${text} : ${value}${draft.style.semicolon}`;
  return text !== undefined && more.length === 0 && draft.fits(line) ? [line] : undefined;
}

/** `return !error;`, for `return true` against `return false`. */
function returnOutcome(draft: Draft, slot: ErrorSlot, rest: readonly Statement[]): Lines | undefined {
  const { source } = draft;
  const [only] = rest;
  const fallback = returnedFallback(draft);
  if (only?.type !== "ReturnStatement" || !only.argument || !fallback) return undefined;
  const isCommented = commentsIn(source, [boundaryBefore(source, only), endOf(draft.site.node.block)]).length > 0;
  const matches = textOf(source, only.argument) === "true" && textOf(source, fallback) === "false";
  return matches && !isCommented ? [`return ${slot.succeeded}${draft.style.semicolon}`] : undefined;
}

/** The check, with `first` and then `rest` to run on success. */
export function checkThen(draft: Draft, slot: ErrorSlot, first: Success, rest: readonly Statement[]): Lines {
  const brief =
    first.lines.length === 0 ? (foldedCondition(draft, slot, rest) ?? returnOutcome(draft, slot, rest)) : undefined;
  if (brief) return brief;
  const [only] = rest;
  return checkLines(draft, slot, {
    isOneIf: first.lines.length > 0 ? first.isOneIf && !only : only?.type === "IfStatement" && rest.length === 1,
    lines: [...first.lines, ...draft.text.movedStatements(rest)],
    exits: first.exits || alwaysExits(rest),
    isLong: ownNodes(rest).some(isTryCatch),
  });
}

function receivePart(draft: Draft, step: Step & { kind: "part" }, slot: ErrorSlot, alone: boolean): Receipt {
  const { statement, value } = step;
  const range = rangeWithCasts(draft.source, value);
  if (statement.type === "IfStatement") {
    draft.riskIf(() => narrowsItsBranches(statement));
    const name = draft.invent([
      ...valueNamesFor(value).filter((candidate) => /^(?:is|has|can|should)[A-Z]|^exists/.test(candidate)),
      "matches",
      "found",
      "result",
    ]);
    const folds = alone && !statement.alternate && isSilent(draft);
    const lines = draft.text.node(statement, [replace(range, folds ? `${slot.succeeded} && ${name}` : name)]);
    return folds ? { name, check: [...lines, ...handlerComments(draft)] } : { name, success: lines };
  }
  const name = draft.invent([...(step.name ? [step.name] : []), ...valueNamesFor(value)]);
  const member = value.parent as TSESTree.Node;
  const isShorthand =
    member.type === "Property" && textOf(draft.source, member.key) === name && range[1] === endOf(member);
  const edit = replace(isShorthand ? member.range : range, name);
  carryForReturn(draft, { values: [value], awaited: true, wrapped: true });
  return { name, success: draft.text.node(statement, [edit]) };
}

function receive(
  draft: Draft,
  { step, rest, key, inSequence }: Stage,
  slot: ErrorSlot,
  guarded: Guarded,
): Receipt | undefined {
  const { semicolon } = draft.style;
  const alone = rest.length === 0 && !inSequence;
  switch (step.kind) {
    case "run":
      return undefined;
    case "declare":
      return receiveDeclared(draft, step);
    case "assign":
      return receiveAssigned(draft, step, slot, alone, key);
    case "part":
      return receivePart(draft, step, slot, alone);
    case "field": {
      const target = (step.statement as TSESTree.ExpressionStatement).expression as TSESTree.AssignmentExpression;
      const name = draft.invent([
        textOf(draft.source, step.field.key).replace(/^[#_]+/, ""),
        ...valueNamesFor(step.value),
      ]);
      const typeArgument = carryForAssignment(draft, step.field.typeAnnotation?.typeAnnotation, step.value);
      return { name, typeArgument, success: between("", draft.text.node(target.left), ` = ${name}${semicolon}`) };
    }
    case "return": {
      const name = draft.invent(valueNamesFor(step.value));
      const typeArgument = carryForReturn(draft, { values: [step.value], awaited: guarded.awaited });
      const check = alone ? returnChoice(draft, slot, name) : undefined;
      return check ? { name, typeArgument, check } : { name, typeArgument, success: [`return ${name}${semicolon}`] };
    }
  }
}

function guardedOf(draft: Draft, { lead, step, key }: Stage, typeComment?: string): Guarded {
  const { text } = draft;
  if (lead.length === 0 && !key) return guardedValue(draft, step.value, typeComment);
  const last = withTrailing(returnLines(draft, step.value, key, typeComment), text.trailing(step.statement));
  return guardedStatements(
    [...text.statements(lead), ...text.leading(step.statement), ...last],
    awaitsIn([...lead, step.value]),
  );
}

/** One guarded step, its check, and what follows it. */
export function writeStage(draft: Draft, stage: Stage): Lines {
  const { lead, step, rest, inSequence } = stage;
  const { text, source } = draft;
  const guarded = guardedOf(draft, stage);
  const enclosed = [...lead, step.kind === "run" ? step.statement : step.value];
  draft.riskIf(() => guarded.form !== "promise" && mayLoseNarrowing(source, enclosed));
  // Where the wrapper does the awaiting, a generic `T` stays `T`.
  draft.riskIf(() => guarded.awaited && !guarded.isAsync && expectsAwaited(source, draft.site.owner));
  draft.riskIf(() => step.kind === "run" && mayNeverFinish(source, enclosed));
  const directives = directivesOn(draft, step.statement);
  const ownsComments = guarded.form !== "statements";
  const comments = ownsComments ? text.leading(step.statement) : [];
  const trailing = ownsComments ? text.trailing(step.statement) : [];
  const keepLine = directives.length > 0;
  // A formatter may break a long line, which would part a compiler directive from its code: so it goes inside.
  const sinks = /^\/\/.*@ts-(?:expect-error|ignore)/.test(comments.at(-1) ?? "") && !trailing.length;
  const [leading, inside] = sinks ? [comments.slice(0, -1), comments.slice(-1)] : [comments, []];
  // A compiler directive may be about the half of the statement that moves below the check.
  const isSplit = step.kind !== "run" && !(step.kind === "declare" && !step.declarator.id.typeAnnotation);
  draft.riskIf(isSplit && directives.some((directive) => directive.includes("@ts-")));

  if (step.kind === "run" && rest.length === 0 && isSilent(draft)) {
    const call = withTrailing(guardLines(draft, guarded, { names: [], keepLine, inside }), trailing);
    return [...handlerComments(draft), ...trimmed(leading), ...call];
  }

  const memberName = step.value.type === "MemberExpression" ? keyOf(step.value) : undefined;
  const valueName = "variable" in step ? step.variable.name : memberName;
  const { short, long } = errorNamesFor([step.value], valueName);
  const byValue = inSequence ? errorNamesFor([], valueName).long : [];
  const slot = openSlot(
    draft,
    { short: [...byValue, ...short], long },
    inSequence ? "step" : lead.length > 0 ? "plain" : "author",
  );
  const receipt = receive(draft, stage, slot, guarded);
  const typed = receipt?.typeComment ? guardedOf(draft, stage, receipt.typeComment) : guarded;
  const names = receipt ? [slot.name, receipt.name] : [slot.name];
  const call = withTrailing(
    guardLines(draft, typed, { names, typeArgument: receipt?.typeArgument, keepLine, inside }),
    trailing,
  );
  const lines = [...(receipt?.takesComments ? trimmed(leading) : []), ...(receipt?.success ?? [])];
  const exits = lines.length > 0 && alwaysExits([step.statement]);
  const stray = text.missedComments(step.statement.range);
  if (stray.some((comment) => isLineDirective(source, comment))) draft.fail("unfit");
  return [
    ...(receipt?.above ?? []),
    ...text.comments(stray),
    ...(receipt?.takesComments ? [] : leading),
    ...call,
    ...(receipt?.check ??
      checkThen(draft, slot, { lines, exits, isOneIf: step.statement.type === "IfStatement" }, rest)),
  ];
}
