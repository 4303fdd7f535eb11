// Turns one guard around several awaited statements into a guard and a check for each.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { replace, replaceReference, type Edit } from "../../edit/edits.js";
import { Excerpts } from "../../edit/excerpts.js";
import { isNameTaken } from "../../edit/free-names.js";
import { joinLines, type Lines } from "../../edit/lines.js";
import { styleAt } from "../../edit/style.js";
import { pointsIn, suspends } from "../../model/flow/control-flow.js";
import { alwaysExits, endsFunction, jumpsOutOf } from "../../model/flow/exits.js";
import { valueOf } from "../../model/flow/steps.js";
import type { LintedFile } from "../../model/tuples/linted-file.js";
import { slotIn } from "../../model/tuples/slots.js";
import {
  contains,
  nextStatement,
  startOf,
  statementsIn,
  type FunctionNode,
  type Node,
  type TryCatch,
} from "../../parse/ast.js";
import { isUnused, lastName, withAwait } from "../../parse/expressions.js";
import { declaredBy, isReassigned, readsOf, variableOf } from "../../parse/scopes.js";
import { textOf } from "../../parse/source.js";
import { indentAt } from "../../parse/text.js";
import { freeName, newlineAt, safeWrapAccess } from "./helper-access.js";

interface AwaitedStep {
  readonly statement: Node;
  readonly value: Node;
  /** Set where the statement is `const name = await value`. */
  readonly name?: TSESTree.Identifier;
}

interface Handler {
  readonly body: Node;
  /** Where the body names the error. */
  readonly errors: readonly Node[];
  /** It runs off the end of the function, which its copies must do by returning. */
  readonly needsReturn?: boolean;
}

interface Split {
  readonly file: LintedFile;
  /** The first statement that is replaced. */
  readonly site: Node;
  readonly handler: Handler;
  readonly wrapper: string;
  readonly isTaken: (name: string) => boolean;
  readonly taken: Set<string>;
}

function asStep(file: LintedFile, statement: Node): AwaitedStep | undefined {
  const whole = valueOf(statement);
  if (whole?.type !== "AwaitExpression" || pointsIn(file, [statement]).filter(suspends).length > 1) return undefined;
  const isConst = statement.type === "VariableDeclaration" && statement.kind === "const";
  const id = isConst && statement.declarations.length === 1 ? statement.declarations[0]?.id : undefined;
  return { statement, value: whole.argument, name: id?.type === "Identifier" ? id : undefined };
}

function copyOf({ file }: Split, node: Node, edits: readonly Edit[] = []): Lines {
  return new Excerpts(file).node(node, edits);
}

function textAtSite({ file, site }: Split, lines: Lines): string {
  return joinLines(styleAt(file, site), lines, indentAt(file.text, startOf(site)));
}

function handlerText(split: Split, error: string): string {
  const { file, site, handler } = split;
  const renames = handler.errors.map((use) => replaceReference(use, textOf(file, use), error));
  const text = textAtSite(split, copyOf(split, handler.body, renames));
  if (!handler.needsReturn) return text;
  const [newline, { indentUnit, semicolon }] = [newlineAt(file, site), styleAt(file, site)];
  return `${text.slice(0, -1).trimEnd()}${newline}${indentUnit}return${semicolon}${newline}}`;
}

function claimName(split: Split, name: string): string {
  const free = freeName([name], (candidate) => split.taken.has(candidate) || split.isTaken(candidate));
  split.taken.add(free);
  return free;
}

function guardedCall(split: Split, { value, name }: AwaitedStep): string {
  const { sourceCode } = split.file;
  const type = name?.typeAnnotation ? `<${sourceCode.getText(name.typeAnnotation.typeAnnotation)}>` : "";
  const text = textAtSite(split, copyOf(split, value));
  const body = text.startsWith("{") || value.type === "SequenceExpression" ? `(${text})` : text;
  return `await ${split.wrapper}${type}(() => ${body})`;
}

function stepLines(split: Split, step: AwaitedStep): string[] {
  const { semicolon } = styleAt(split.file, split.site);
  const callee = step.value.type === "CallExpression" ? lastName(step.value.callee) : undefined;
  const subject = step.name?.name ?? callee?.match(/[a-z_$][\w$]*/i)?.[0] ?? "step";
  const isDropped = step.value.parent?.parent?.type === "ExpressionStatement";
  const temporary = step.name || isDropped ? undefined : claimName(split, `${subject}Value`);
  const error = claimName(split, `${subject}Error`);
  const names = [error, step.name?.name ?? temporary].filter((name) => name);
  return [
    `const [${names.join(", ")}] = ${guardedCall(split, step)}${semicolon}`,
    `if (${error}) ${handlerText(split, error)}`,
    ...(temporary
      ? [
          textAtSite(
            split,
            copyOf(split, step.statement, [replace((step.value.parent ?? step.value).range, temporary)]),
          ),
        ]
      : []),
  ];
}

function commentLines({ file: { sourceCode } }: Split, before: Node | TSESTree.Token): string[] {
  return sourceCode.getCommentsBefore(before).map(({ range }) => sourceCode.text.slice(...range));
}

function linesOf(split: Split, statements: readonly Node[]): string[] {
  return statements.flatMap((statement) => {
    const step = asStep(split.file, statement);
    const code = step ? stepLines(split, step) : [textAtSite(split, copyOf(split, statement))];
    return [...commentLines(split, statement), ...code];
  });
}

/** Whether the block's statements can stand in the site's place, with every await a step of its own. */
function canHoist(file: LintedFile, block: TSESTree.BlockStatement, site: Node): boolean {
  const { sourceCode } = file;
  const isPlain = (statement: Node): boolean =>
    !pointsIn(file, [statement]).some((point) => suspends(point) || point.kind === "throw");
  const declared = block.body.flatMap((statement) => sourceCode.getDeclaredVariables(statement));
  return (
    !!statementsIn(site.parent) &&
    block.body.every((statement) => asStep(file, statement) ?? isPlain(statement)) &&
    !declared.some(({ name }) => isNameTaken(file, site, name))
  );
}

function newSplit(file: LintedFile, site: Node, handler: Handler, wrapper: string): Split {
  const { sourceCode } = file;
  const words = new Set(`${sourceCode.getText(site)} ${sourceCode.getText(handler.body)}`.match(/[\w$]+/g));
  return { file, site, handler, wrapper, taken: words, isTaken: (name) => isNameTaken(file, site, name) };
}

/** Undefined where a comment would be lost. */
function joinKeepingComments({ file, site }: Split, lines: readonly string[]): string | undefined {
  const text = lines.join(newlineAt(file, site));
  return file.sourceCode.getCommentsInside(site).every(({ value }) => text.includes(value)) ? text : undefined;
}

export function splitTry(file: LintedFile, site: TryCatch): TSESLint.ReportFixFunction | undefined {
  const { param, body } = site.handler;
  const error = param && variableOf(file, param);
  const needsReturn = !alwaysExits(file, body.body);
  if (site.finalizer || (param && (!error || isReassigned(error)))) return undefined;
  if (needsReturn && !endsFunction(file, site)) return undefined;
  const wrapper = canHoist(file, site.block, site) ? safeWrapAccess(file, site) : undefined;
  if (!wrapper) return undefined;
  const split = newSplit(file, site, { body, errors: error ? readsOf(error) : [], needsReturn }, wrapper.name);
  const text = joinKeepingComments(split, linesOf(split, site.block.body));
  return text === undefined ? undefined : (fixer) => [...wrapper.fixes(fixer), fixer.replaceText(site, text)];
}

/** `const [error, data] = await call; if (error) { exit }` */
function checkedDeclaration(file: LintedFile, call: Node): { site: Node; pattern: Node; handler: Handler } | undefined {
  const declarator = withAwait(call).parent;
  if (declarator?.type !== "VariableDeclarator" || declarator.parent.declarations.length > 1) return undefined;
  const name = slotIn(declarator.id, 0);
  const error = name && variableOf(file, name);
  const check = nextStatement(declarator.parent);
  if (!error || check?.type !== "IfStatement" || variableOf(file, check.test) !== error) return undefined;
  const body = check.consequent;
  const declared = declaredBy(file, declarator).filter((variable) => variable !== error);
  if (!alwaysExits(file, [body]) || declared.flatMap(readsOf).some((read) => contains(body, read))) return undefined;
  const errors = readsOf(error).filter((read) => contains(body, read));
  return { site: declarator.parent, pattern: declarator.id, handler: { body, errors } };
}

/** The last step keeps the original's names and its check. */
export function splitWrapper(
  file: LintedFile,
  call: TSESTree.CallExpression,
  closure: FunctionNode,
): TSESLint.ReportFixFunction | undefined {
  const { sourceCode } = file;
  const { body } = closure;
  const checked = call.parent.type === "AwaitExpression" ? checkedDeclaration(file, call) : undefined;
  if (!checked || closure.type !== "ArrowFunctionExpression" || body.type !== "BlockStatement") return undefined;
  const { site, pattern, handler } = checked;
  const leading = body.body.slice(0, -1);
  const final = body.body.at(-1);
  const returned = final?.type === "ReturnStatement" ? final.argument : undefined;
  const step = final && (returned || isUnused(valueOf(final) ?? final)) ? asStep(file, final) : undefined;
  const last = step ?? (final && returned ? { statement: final, value: returned } : undefined);
  const losesValue = !returned && !!slotIn(pattern, 1);
  if (!last || losesValue || jumpsOutOf(file, leading).length || !canHoist(file, body, site)) return undefined;
  const split = newSplit(file, site, handler, sourceCode.getText(call.callee));
  const head = sourceCode.text.slice(site.range[0], call.parent.range[0]);
  const tail = sourceCode.text.slice(call.range[1], site.range[1]);
  const wrapper = split.wrapper + (call.typeArguments ? sourceCode.getText(call.typeArguments) : "");
  const closing = head + guardedCall({ ...split, wrapper }, { ...last, name: undefined }) + tail;
  const text = joinKeepingComments(split, [
    ...linesOf(split, leading),
    ...commentLines(split, last.statement),
    closing,
  ]);
  return text === undefined ? undefined : (fixer) => fixer.replaceText(site, text);
}
