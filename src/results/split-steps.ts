// Turns one guard around several awaited statements into a guard and a check for each.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import {
  contains,
  isAwaiting,
  nextStatement,
  ownNodes,
  statementsIn,
  type FunctionNode,
  type Node,
  type TryCatch,
} from "../analysis/ast.js";
import { alwaysExits, endsFunction, jumpsOutOf } from "../analysis/exits.js";
import { indentAt } from "../analysis/source.js";
import { freeName, isNameTaken, safeWrapAccess, styleAt } from "./edits.js";
import type { LintedFile } from "./file.js";
import { slotIn } from "./halves.js";
import { isUnused, lastName, withAwait } from "./syntax.js";
import { isReassigned, readsOf, variableOf } from "./variables.js";

interface Step {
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

function valueOf(statement: Node): Node | null | undefined {
  if (statement.type === "ReturnStatement") return statement.argument;
  if (statement.type === "VariableDeclaration") return statement.declarations[0]?.init;
  const expression = statement.type === "ExpressionStatement" ? statement.expression : undefined;
  return expression?.type === "AssignmentExpression" && expression.operator === "=" ? expression.right : expression;
}

function asStep(statement: Node): Step | undefined {
  const whole = valueOf(statement);
  if (whole?.type !== "AwaitExpression" || ownNodes([statement]).filter(isSuspending).length > 1) return undefined;
  const isConst = statement.type === "VariableDeclaration" && statement.kind === "const";
  const id = isConst && statement.declarations.length === 1 ? statement.declarations[0]?.id : undefined;
  return { statement, value: whole.argument, name: id?.type === "Identifier" ? id : undefined };
}

function isSuspending(node: Node): boolean {
  return isAwaiting(node) || node.type === "YieldExpression";
}

/** The text with its later lines moved to the site's indentation, unless a literal's value would change. */
function movedText({ file: { sourceCode }, site }: Split, node: Node, text: string, from: Node = node): string {
  const spansLines = ({ type, loc }: TSESTree.Token): boolean =>
    loc.start.line !== loc.end.line && (type === "Template" || type === "String");
  if (sourceCode.getTokens(node).some(spansLines)) return text;
  const [before, after] = [from, site].map(({ range }) => `\n${indentAt(sourceCode.text, range[0])}`);
  return text.replaceAll(before ?? "", after ?? "");
}

function handlerText(split: Split, error: string): string {
  const { body, errors } = split.handler;
  const { text } = split.file.sourceCode;
  let [result, position] = ["", body.range[0]];
  for (const { range, parent } of errors) {
    const isShorthand = parent?.type === "Property" && parent.shorthand;
    result += text.slice(position, isShorthand ? range[1] : range[0]) + (isShorthand ? `: ${error}` : error);
    position = range[1];
  }
  result += text.slice(position, body.range[1]);
  if (!split.handler.needsReturn) return result;
  const { newline, indentStep, semicolon } = styleAt(split.file.sourceCode, split.site);
  return `${result.slice(0, -1).trimEnd()}${newline}${indentStep}return${semicolon}${newline}}`;
}

function claimName(split: Split, name: string): string {
  const free = freeName([name], (candidate) => split.taken.has(candidate) || split.isTaken(candidate));
  split.taken.add(free);
  return free;
}

function guardedCall(split: Split, { statement, value, name }: Step): string {
  const { sourceCode } = split.file;
  const type = name?.typeAnnotation ? `<${sourceCode.getText(name.typeAnnotation.typeAnnotation)}>` : "";
  const text = movedText(split, value, sourceCode.getText(value), statement);
  const body = text.startsWith("{") || value.type === "SequenceExpression" ? `(${text})` : text;
  return `await ${split.wrapper}${type}(() => ${body})`;
}

/** `return await f()` as `return value`. */
function statementUsing(split: Split, { statement, value }: Step, name: string): string {
  const { text } = split.file.sourceCode;
  const [start, end] = (value.parent ?? value).range;
  return movedText(
    split,
    statement,
    text.slice(statement.range[0], start) + name + text.slice(end, statement.range[1]),
  );
}

function stepLines(split: Split, step: Step): string[] {
  const { semicolon } = styleAt(split.file.sourceCode, split.site);
  const callee = step.value.type === "CallExpression" ? lastName(step.value.callee) : undefined;
  const subject = step.name?.name ?? callee?.match(/[a-z_$][\w$]*/i)?.[0] ?? "step";
  const isDropped = step.value.parent?.parent?.type === "ExpressionStatement";
  const temporary = step.name || isDropped ? undefined : claimName(split, `${subject}Value`);
  const error = claimName(split, `${subject}Error`);
  const names = [error, step.name?.name ?? temporary].filter((name) => name);
  return [
    `const [${names.join(", ")}] = ${guardedCall(split, step)}${semicolon}`,
    `if (${error}) ${handlerText(split, error)}`,
    ...(temporary ? [statementUsing(split, step, temporary)] : []),
  ];
}

function commentLines({ file: { sourceCode } }: Split, before: Node | TSESTree.Token): string[] {
  return sourceCode.getCommentsBefore(before).map(({ range }) => sourceCode.text.slice(...range));
}

function linesOf(split: Split, statements: readonly Node[]): string[] {
  return statements.flatMap((statement) => {
    const step = asStep(statement);
    const code = step
      ? stepLines(split, step)
      : [movedText(split, statement, split.file.sourceCode.getText(statement))];
    return [...commentLines(split, statement), ...code];
  });
}

/** Whether the block's statements can stand in the site's place, with every await a step of its own. */
function canHoist(file: LintedFile, block: TSESTree.BlockStatement, site: Node): boolean {
  const { sourceCode } = file;
  const isPlain = (statement: Node): boolean =>
    !ownNodes([statement]).some((node) => isSuspending(node) || node.type === "ThrowStatement");
  const declared = block.body.flatMap((statement) => sourceCode.getDeclaredVariables(statement));
  return (
    !!statementsIn(site.parent) &&
    block.body.every((statement) => asStep(statement) ?? isPlain(statement)) &&
    !declared.some(({ name }) => isNameTaken(sourceCode, site, name))
  );
}

function newSplit(file: LintedFile, site: Node, handler: Handler, wrapper: string): Split {
  const { sourceCode } = file;
  const words = new Set(`${sourceCode.getText(site)} ${sourceCode.getText(handler.body)}`.match(/[\w$]+/g));
  return { file, site, handler, wrapper, taken: words, isTaken: (name) => isNameTaken(sourceCode, site, name) };
}

/** Undefined where a comment would be lost. */
function joinLines({ file: { sourceCode }, site }: Split, lines: readonly string[]): string | undefined {
  const text = lines.join(styleAt(sourceCode, site).newline);
  return sourceCode.getCommentsInside(site).every(({ value }) => text.includes(value)) ? text : undefined;
}

export function splitTry(file: LintedFile, site: TryCatch): TSESLint.ReportFixFunction | undefined {
  const { param, body } = site.handler;
  const error = param && variableOf(file.sourceCode, param);
  const needsReturn = !alwaysExits(body.body);
  if (site.finalizer || (param && (!error || isReassigned(error)))) return undefined;
  if (needsReturn && !endsFunction(site)) return undefined;
  const wrapper = canHoist(file, site.block, site) ? safeWrapAccess(file, site) : undefined;
  if (!wrapper) return undefined;
  const split = newSplit(file, site, { body, errors: error ? readsOf(error) : [], needsReturn }, wrapper.name);
  const text = joinLines(split, linesOf(split, site.block.body));
  return text === undefined ? undefined : (fixer) => [...wrapper.fixes(fixer), fixer.replaceText(site, text)];
}

/** `const [error, data] = await call; if (error) { exit }` */
function checkedDeclaration(file: LintedFile, call: Node): { site: Node; pattern: Node; handler: Handler } | undefined {
  const declarator = withAwait(call).parent;
  if (declarator?.type !== "VariableDeclarator" || declarator.parent.declarations.length > 1) return undefined;
  const name = slotIn(declarator.id, 0);
  const error = name && variableOf(file.sourceCode, name);
  const check = nextStatement(declarator.parent);
  if (!error || check?.type !== "IfStatement" || variableOf(file.sourceCode, check.test) !== error) return undefined;
  const body = check.consequent;
  const declared = file.sourceCode.getDeclaredVariables(declarator).filter((variable) => variable !== error);
  if (!alwaysExits([body]) || declared.flatMap(readsOf).some((read) => contains(body, read))) return undefined;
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
  const step = final && (returned || isUnused(valueOf(final) ?? final)) ? asStep(final) : undefined;
  const last = step ?? (final && returned ? { statement: final, value: returned } : undefined);
  const losesValue = !returned && !!slotIn(pattern, 1);
  if (!last || losesValue || jumpsOutOf(leading).length || !canHoist(file, body, site)) return undefined;
  const split = newSplit(file, site, handler, sourceCode.getText(call.callee));
  const head = sourceCode.text.slice(site.range[0], call.parent.range[0]);
  const tail = sourceCode.text.slice(call.range[1], site.range[1]);
  const wrapper = split.wrapper + (call.typeArguments ? sourceCode.getText(call.typeArguments) : "");
  const closing = head + guardedCall({ ...split, wrapper }, { ...last, name: undefined }) + tail;
  const text = joinLines(split, [...linesOf(split, leading), ...commentLines(split, last.statement), closing]);
  return text === undefined ? undefined : (fixer) => fixer.replaceText(site, text);
}
