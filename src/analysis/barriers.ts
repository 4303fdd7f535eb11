import type { TSESTree } from "@typescript-eslint/types";
import type { SkipReason } from "../rewrite/reasons.js";
import {
  activationOf,
  ancestorsOf,
  awaitsIn,
  calleeName,
  contains,
  endOf,
  isTryCatch,
  ownAncestorsOf,
  ownNodes,
  pathOf,
  spanning,
  startOf,
  type Node,
  type Statement,
  type TryCatch,
} from "./ast.js";
import { commentBefore, commentsAfter, type CommentedText } from "./comments.js";
import { holdsDeadAssignment } from "./dead-assignments.js";
import { jumpsOutOf } from "./exits.js";
import { isInSerializedFunction } from "./serialized.js";
import { onOneLine, startsLine, type Source } from "./source.js";
import { awaitsItsValue } from "./throws.js";
import { declaredBy, startsAtGlobal, variableOf } from "./variables.js";

export const IGNORE_COMMENT = /\btryaway-ignore\b/;
const NEEDS_INSTANCE = /^(?:on[A-Z]\w+|inject|provide|watch\w*|computed|getCurrentInstance)$/;
const DISABLED_RULE = /eslint-disable-(?:next-)?line\b.*\btryaway\/(?:no-nested-try|no-escaping-let|prefer-result)/;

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

/** Why no shape can serve, whatever the try block holds. */
export function siteBarrier(
  source: Source,
  site: TryCatch,
  serializedElsewhere: readonly string[],
): SkipReason | undefined {
  if ([IGNORE_COMMENT, DISABLED_RULE].some((mark) => isMarked(source, site, mark))) return "ignored";
  if (isInSerializedFunction(source, site, serializedElsewhere)) return "serialized-function";
  const activation = activationOf(site);
  if (source.dynamicScopes.some((node) => contains(activation, node) || contains(node, site))) return "dynamic-scope";
  if (site.parent.type === "LabeledStatement" && jumpsOutOf([site]).some((jump) => "label" in jump && jump.label)) {
    return "early-exit";
  }
  // In `catch (e) { var e = 1 }` one name is two variables.
  const parameters = declaredBy(source, site.handler).map(({ name }) => name);
  const redeclares = (node: Node): boolean =>
    isVar(node) && declaredBy(source, node).some(({ name }) => parameters.includes(name));
  return ownNodes([site.handler.body]).some(redeclares) ? "hoisted-declaration" : undefined;
}

export function isVar(node: Node): node is TSESTree.VariableDeclaration {
  return node.type === "VariableDeclaration" && node.kind === "var";
}

/** A specifier that a bundler can resolve, at least as a pattern. */
function isStaticSpecifier(node: Node | undefined): boolean {
  if (node?.type === "ConditionalExpression") return [node.consequent, node.alternate].some(isStaticSpecifier);
  if (node?.type === "BinaryExpression") return isStaticSpecifier(node.left);
  return node?.type === "Literal" || node?.type === "TemplateLiteral";
}

function isBundledImport(node: Node): boolean {
  if (node.type === "ImportExpression") return isStaticSpecifier(node.source);
  if (node.type !== "CallExpression") return false;
  return /^require(?:\.resolve)?$/.test(pathOf(node.callee) ?? "") && isStaticSpecifier(node.arguments[0]);
}

function isHookCall(source: Source, node: Node): boolean {
  if (node.type !== "CallExpression" || !/^use(?:[A-Z0-9]|$)/.test(calleeName(node) ?? "")) return false;
  // `app.use()`, `vi.useFakeTimers()` and a class's methods are not hooks; `React.use()` and `trpc.user.useQuery()` are.
  const path = pathOf(node.callee) ?? "";
  const isInClass = ancestorsOf(node).some(({ type }) => type === "ClassBody");
  if (isInClass && path.startsWith("this.")) return false;
  const definition = path === "use" ? variableOf(source, node.callee)?.defs[0]?.type : undefined;
  if (definition === "Parameter" || definition === "FunctionName") return false;
  return calleeName(node) === "use" ? /^(?:React\.)?use$/.test(path) : !/^(?:vi|jest|sinon)\./.test(path);
}

/** Svelte's compiler finds a rune only where it stands, and a value that left a closure would no longer be reactive. */
function isRune(source: Source, node: Node): boolean {
  if (node.type !== "CallExpression") return false;
  const path = pathOf(node.callee) ?? "";
  const declaresState = /^\$(?:state|derived|props|bindable)\b/.test(path) && !/\.(?:snapshot|eager)$/.test(path);
  return declaresState && startsAtGlobal(source, node.callee);
}

/** State that belongs to the awaiting function: an async closure has its own, and `<script setup>` restores only its own. */
function usesAsyncContext(node: Node, isComponent: boolean): boolean {
  const name = node.type === "CallExpression" ? calleeName(node) : undefined;
  if (name === undefined || name === "enterWith") return name !== undefined;
  return isComponent && activationOf(node).type === "Program" && NEEDS_INSTANCE.test(name);
}

/** Why the statements cannot move into a closure. */
export function closureBarrier(
  source: Source,
  statements: readonly Statement[],
  isComponent: boolean,
): SkipReason | undefined {
  const run = spanning(statements);
  const hasOwnTry = (node: Node): boolean =>
    ownAncestorsOf(node).some((outer) => isTryCatch(outer) && contains(run, outer) && contains(outer.block, node));
  for (const node of ownNodes(statements)) {
    if (node.type === "YieldExpression" || (node.type === "ReturnStatement" && awaitsItsValue(node))) return "yield";
    if (isBundledImport(node) && !hasOwnTry(node)) return "optional-import";
    if (isHookCall(source, node) || isRune(source, node)) return "react-hook";
    if (usesAsyncContext(node, isComponent) && awaitsIn(statements)) return "async-context";
    if (node.type === "CallExpression" && node.callee.type === "Super") return "super-call";
  }
  return holdsDeadAssignment(source, statements) ? "dead-assignment" : undefined;
}
