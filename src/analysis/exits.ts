import type { TSESTree } from "@typescript-eslint/types";
import {
  contains,
  isFunction,
  isLoop,
  nextStatement,
  ownAncestorsOf,
  ownNodes,
  pathOf,
  spanning,
  type Node,
} from "./ast.js";
import type { Source } from "./source.js";
import { startsAtGlobal } from "./variables.js";

export type Jump = TSESTree.BreakStatement | TSESTree.ContinueStatement | TSESTree.ReturnStatement;

/** Where a jump goes: equal destinations make two jumps interchangeable. */
type Destination =
  | { readonly kind: "return"; readonly literal?: string; readonly statement?: TSESTree.ReturnStatement }
  | { readonly kind: "break" | "continue"; readonly target: Node | undefined };

function isJump(node: Node): node is Jump {
  return node.type === "ReturnStatement" || node.type === "BreakStatement" || node.type === "ContinueStatement";
}

function targetOf(jump: TSESTree.BreakStatement | TSESTree.ContinueStatement): Node | undefined {
  const { label } = jump;
  let target = ownAncestorsOf(jump).find((node) =>
    label
      ? node.type === "LabeledStatement" && node.label.name === label.name
      : isLoop(node) || (node.type === "SwitchStatement" && jump.type === "BreakStatement"),
  );
  while (jump.type === "ContinueStatement" && target?.type === "LabeledStatement") target = target.body;
  return target;
}

/** The jumps that leave a run of statements. */
export function jumpsOutOf(statements: readonly Node[]): Jump[] {
  const run = spanning(statements);
  return ownNodes(statements)
    .filter(isJump)
    .filter((jump) => {
      const target = jump.type === "ReturnStatement" ? undefined : targetOf(jump);
      return !target || !contains(run, target);
    });
}

function isBrokenOutOf(statement: Node): boolean {
  return ownNodes([statement]).some((node) => node.type === "BreakStatement" && targetOf(node) === statement);
}

function isEndless(test: Node | null): boolean {
  return test === null || (test.type === "Literal" && test.value === true);
}

function statementExits(node: Node): boolean {
  switch (node.type) {
    case "BlockStatement":
      return alwaysExits(node.body);
    case "IfStatement":
      return node.alternate !== null && statementExits(node.consequent) && statementExits(node.alternate);
    case "TryStatement":
      if (node.finalizer && statementExits(node.finalizer)) return true;
      return statementExits(node.block) && (!node.handler || statementExits(node.handler.body));
    case "SwitchStatement":
      return (
        node.cases.some(({ test }) => test === null) &&
        alwaysExits(node.cases.at(-1)?.consequent ?? []) &&
        !isBrokenOutOf(node)
      );
    case "ForStatement":
    case "WhileStatement":
      return isEndless(node.test) && !isBrokenOutOf(node);
    default:
      return node.type === "ThrowStatement" || isJump(node);
  }
}

/** True only where control is sure never to run off the end of the statements. */
export function alwaysExits(statements: readonly Node[]): boolean {
  return statements.some(statementExits);
}

export function isProcessExit(source: Source, statement: Node | undefined): boolean {
  if (statement?.type !== "ExpressionStatement" || statement.expression.type !== "CallExpression") return false;
  const { callee } = statement.expression;
  return pathOf(callee) === "process.exit" && startsAtGlobal(source, callee);
}

/** For a value that means the same wherever it is written. */
function literalText(node: Node): string | undefined {
  if (node.type === "ArrayExpression" && node.elements.length === 0) return "[]";
  if (node.type === "ObjectExpression" && node.properties.length === 0) return "{}";
  if (node.type === "Identifier" && node.name === "undefined") return "undefined";
  return node.type === "Literal" && !node.raw.includes("\n") ? node.raw : undefined;
}

function destinationOf(jump: Jump): Destination | undefined {
  if (jump.type !== "ReturnStatement") {
    return { kind: jump.type === "BreakStatement" ? "break" : "continue", target: targetOf(jump) };
  }
  if (!jump.argument) return { kind: "return" };
  const literal = literalText(jump.argument);
  return literal === undefined ? undefined : { kind: "return", literal, statement: jump };
}

function following(destination: Destination | undefined): Destination[] {
  if (!destination) return [];
  const leaves = destination.kind === "break" ? destination.target : undefined;
  return [destination, ...(leaves ? destinationsAfter(leaves) : [])];
}

/** The jumps that do the same as running off the end of a statement. */
function destinationsAfter(node: Node): Destination[] {
  const next = nextStatement(node);
  if (next) return isJump(next) ? following(destinationOf(next)) : [];
  const { parent } = node;
  if (!parent) return [];
  if (isFunction(parent)) return [{ kind: "return" }];
  if (isLoop(parent)) return [{ kind: "continue", target: parent }];
  switch (parent.type) {
    case "SwitchCase":
      return parent.parent.cases.at(-1) === parent ? following({ kind: "break", target: parent.parent }) : [];
    case "TryStatement":
      // A jump from `finally` would cancel a pending throw, and one from the block would override it.
      return node === parent.finalizer ? [] : destinationsAfter(parent);
    case "BlockStatement":
    case "CatchClause":
    case "IfStatement":
    case "LabeledStatement":
      return destinationsAfter(parent);
    default:
      return [];
  }
}

/** Whether `jump` does the same as running off the end of `statement`. */
export function isSameAsFinishing(jump: Jump, statement: Node): boolean {
  const wanted = destinationOf(jump);
  return destinationsAfter(statement).some((destination) =>
    destination.kind === "return"
      ? wanted?.kind === "return" && wanted.literal === destination.literal
      : wanted?.kind === destination.kind && wanted.target === destination.target,
  );
}

/** Whether the function returns nothing once the statement has finished. */
export function endsFunction(statement: Node): boolean {
  return destinationsAfter(statement).some(
    (destination) => destination.kind === "return" && destination.literal === undefined,
  );
}

/** The `return` of a plain literal that runs as soon as the statement has finished. */
export function literalReturnAfter(statement: Node): TSESTree.ReturnStatement | undefined {
  const last = destinationsAfter(statement).at(-1);
  return last?.kind === "return" ? last.statement : undefined;
}
