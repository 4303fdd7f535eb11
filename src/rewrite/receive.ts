import type { TSESTree } from "@typescript-eslint/types";
import { contains, pathOf, type Node } from "../analysis/ast.js";
import { hasCommentCast } from "../analysis/comments.js";
import { contextUseOf } from "../analysis/contextual-types.js";
import { isProcessExit } from "../analysis/exits.js";
import { isUsedOutOfReach } from "../analysis/narrowing.js";
import { textOf } from "../analysis/source.js";
import type { Step } from "../analysis/steps.js";
import { declaratorOf, isReassigned, usesOf, type Variable } from "../analysis/variables.js";
import { annotationOf, carryForAssignment, carryForMerge, isCarriable } from "./carry.js";
import { failureBranch, handlerComments, isSilent } from "./check.js";
import { declaredName, findMovable, hasTypeComment, startsUntyped, takeDeclarator } from "./declarations.js";
import type { Draft } from "./draft.js";
import { choiceLines, fallbackCheck, fallbackFor, type Fallback } from "./fallback.js";
import { replaceReference, type ErrorSlot } from "./handler.js";
import { between, type Lines } from "./lines.js";
import { capitalized, valueNamesFor } from "./words.js";

// How a value gets from the tuple into the variable that the author declared for it.

type Declarator = TSESTree.VariableDeclarator;

export interface Receipt {
  /** The tuple's second name. */
  readonly name: string;
  readonly typeArgument?: string;
  /** JavaScript has no type arguments: the variable's JSDoc type goes onto the value instead. */
  readonly typeComment?: string;
  /** Comments of a declaration that the tuple replaces. */
  readonly above?: Lines;
  /** Runs on success, before the rest of the try block. */
  readonly success?: Lines;
  /** Stands in place of the usual check. */
  readonly check?: Lines;
  /** The step's comments describe `success` rather than the guarded call. */
  readonly takesComments?: boolean;
}

/** Whether the code after the try runs only if nothing was thrown. */
export function failureNeverContinues({ source, site }: Draft, hasRest: boolean): boolean {
  return site.handlerExits || (!hasRest && isProcessExit(source, site.handler.at(-1)));
}

function isNullish(node: Node | null): boolean {
  return !node || pathOf(node) === "undefined" || (node.type === "Literal" && node.raw === "null");
}

/** The type that an initial value gave the variable, where that can be written. */
function impliedType({ init }: Declarator): string | undefined {
  const type = init?.type === "Literal" ? typeof init.value : undefined;
  return type === "string" || type === "number" || type === "boolean" ? type : undefined;
}

/** An unannotated variable that is declared anew takes the value's type, which may not be the one that it had. */
function riskRetyping(draft: Draft, declarator: Declarator, value: Node): void {
  if (declarator.id.typeAnnotation) return;
  if (hasTypeComment(draft, declarator)) draft.riskIf(() => contextUseOf(draft.source, value) !== "never");
  // Without `strict`, a bare `let` is `any`.
  else if (startsUntyped(declarator)) draft.riskIf(draft.file.options.types?.catchType === "any");
  else draft.riskIf(!impliedType(declarator));
}

/** Not a union, which the assignment narrowed, and not for a literal, which the annotation checks more strictly. */
function movesOntoValue(draft: Draft, comment: string, value: Node): boolean {
  const { source, file } = draft;
  const isPlain = /^\/\*\* @type \{[^|?\n]*\} \*\/$/.test(comment) && !hasCommentCast(source, value);
  return isPlain && !file.isTypeScript && draft.tries("light") && contextUseOf(source, value) !== "always";
}

function canBecomeTupleName(draft: Draft, declarator: Declarator, variable: Variable): boolean {
  if (isUsedOutOfReach(variable)) return false;
  const type = annotationOf(variable);
  return !hasTypeComment(draft, declarator) && (!type || (!draft.tries("apart") && isCarriable(draft, type)));
}

export function redeclaration(draft: Draft, declarator: Declarator, comments: Lines, isWrittenAgain: boolean): Lines {
  return [...comments, ...between(isWrittenAgain ? "let " : "const ", declaredName(draft, declarator), " =")];
}

function isTarget(use: Node, { statement, value }: Step, fallback: Fallback | undefined): boolean {
  return (contains(statement, use) && !contains(value, use)) || use === fallback?.target;
}

/** The declarator of `x` in `x = value`, if it can move down to where the tuple has been checked. */
export function movableTarget(
  draft: Draft,
  step: Step & { kind: "assign" },
  fallback: Fallback | undefined,
): Declarator | undefined {
  return findMovable(draft, step.variable, step.statement, (use) => isTarget(use, step, fallback));
}

/** For `x = value`, where `x` is declared outside the try. `alone` if nothing else runs on success; `key` as in `Stage`. */
export function receiveAssigned(
  draft: Draft,
  step: Step & { kind: "assign" },
  slot: ErrorSlot,
  alone: boolean,
  key?: string,
): Receipt {
  const { variable, value } = step;
  const { semicolon } = draft.style;
  const type = annotationOf(variable);
  const fallback = alone ? fallbackFor(draft, variable) : undefined;

  const neverContinues = failureNeverContinues(draft, !alone);
  const declarator = neverContinues || alone ? movableTarget(draft, step, fallback) : undefined;
  const invent = (): string =>
    draft.invent(key ? ["result", "outcome", `${key}Result`] : valueNamesFor(value, variable.name));
  const read = (name: string): string => (key ? `${name}.${key}` : name);
  if (key && (!declarator || neverContinues)) draft.fail("unfit");

  if (!declarator) {
    const name = invent();
    const declared = declaratorOf(variable);
    draft.riskIf(
      () =>
        !type &&
        !(declared && startsUntyped(declared) && !hasTypeComment(draft, declared)) &&
        contextUseOf(draft.source, value) === "always",
    );
    const typeArgument = carryForAssignment(draft, type, value, fallback !== undefined && isNullish(fallback.value));
    return fallback
      ? { name, typeArgument, check: fallbackCheck(draft, slot, fallback, [`${variable.name} =`], name) }
      : { name, typeArgument, success: [`${variable.name} = ${name}${semicolon}`] };
  }

  const comments = takeDeclarator(draft, declarator);
  const isWrittenAgain = usesOf(variable).some((use) => use.isWrite() && !isTarget(use.identifier, step, fallback));
  const implied = draft.file.isTypeScript && !type ? impliedType(declarator) : undefined;
  const typeComment = comments.at(-1);
  if (
    neverContinues &&
    !isWrittenAgain &&
    typeComment &&
    !isUsedOutOfReach(variable) &&
    movesOntoValue(draft, typeComment, value)
  ) {
    return { name: variable.name, above: comments.slice(0, -1), typeComment };
  }
  riskRetyping(draft, declarator, value);
  if (neverContinues && !isWrittenAgain && canBecomeTupleName(draft, declarator, variable)) {
    return {
      name: variable.name,
      above: comments,
      typeArgument: type ? carryForMerge(draft, variable, type, value) : implied,
    };
  }

  const name = invent();
  const head = redeclaration(draft, declarator, comments, isWrittenAgain);
  // A `let` without a type follows its assignments; one with an initial value does not.
  draft.riskIf(isWrittenAgain && startsUntyped(declarator) && !hasTypeComment(draft, declarator));
  const rejoinsNullish = !neverContinues && isNullish(fallback ? fallback.value : declarator.init);
  const carried = implied ?? carryForAssignment(draft, type, value, rejoinsNullish);
  const typeArgument = carried && key ? `{ ${key}: ${carried} }` : carried;
  if (neverContinues) return { name, typeArgument, success: between("", head, ` ${name}${semicolon}`) };
  if (fallback) return { name, typeArgument, check: fallbackCheck(draft, slot, fallback, head, read(name)) };

  draft.riskIf(
    !declarator.init && type !== undefined && !/\bundefined\b|^(?:any|unknown)$/.test(textOf(draft.source, type)),
  );
  const initial = declarator.init ? draft.text.node(declarator.init) : ["undefined"];
  const handling = isSilent(draft) ? handlerComments(draft) : failureBranch(draft, slot);
  return { name, typeArgument, check: [...handling, ...choiceLines(draft, head, slot.failed, initial, read(name))] };
}

/** Gives a variable of the try block its place outside it, under another name if its own is taken. */
export function adoptName(draft: Draft, variable: Variable, value: Node | undefined): string {
  const { name } = variable;
  if (draft.names.keep(name)) return name;
  // JSX tells a component from a tag by its capital.
  if (isReassigned(variable) || /^[A-Z]/.test(name)) draft.fail("unfit");
  const qualified = valueNamesFor(value, name).filter((candidate) => candidate.endsWith(capitalized(name)));
  const renamed = draft.names.invent(qualified.filter((candidate) => !/^ne(?:w|xt)[A-Z]/.test(candidate)));
  if (renamed === undefined) draft.fail("unfit");
  draft.text.edits.push(
    ...usesOf(variable).map(({ identifier }) => replaceReference(identifier, name, renamed ?? name)),
  );
  return renamed ?? name;
}

/** For `const x = value` inside the try. */
export function receiveDeclared(draft: Draft, { variable, declarator, value }: Step & { kind: "declare" }): Receipt {
  const { kind } = declarator.parent;
  const type = annotationOf(variable);
  if (kind !== "var" && !isReassigned(variable) && canBecomeTupleName(draft, declarator, variable)) {
    return {
      name: adoptName(draft, variable, value),
      typeArgument: type && carryForMerge(draft, variable, type, value),
    };
  }
  if (kind !== "var" && !draft.names.keep(variable.name)) draft.fail("unfit");
  const name = draft.invent(valueNamesFor(value, variable.name));
  const isTypedByComment = hasTypeComment(draft, declarator);
  draft.riskIf(() => isTypedByComment && contextUseOf(draft.source, value) !== "never");
  const declaration = between(`${kind} `, declaredName(draft, declarator), ` = ${name}${draft.style.semicolon}`);
  return {
    name,
    typeArgument: carryForAssignment(draft, type, value),
    success: declaration,
    takesComments: isTypedByComment,
  };
}
