import type { TSESTree } from "@typescript-eslint/types";
import { contains, functionOf, keyOf, ownNodes, withoutCasts, type Node, type Statement } from "./ast.js";
import { jumpsOutOf } from "./exits.js";
import { constructorFieldOf } from "./fields.js";
import { canThrow, isConstant, isThisReady, writableVariable, type ThrowContext } from "./throws.js";
import { declaredBy, type Variable } from "./variables.js";

/** A statement in which only `value` can throw, and runs first: the rest can wait until the tuple is checked. */
export type Step = { readonly statement: Statement; readonly value: Node } & (
  | { readonly kind: "run" | "return" }
  | { readonly kind: "declare"; readonly declarator: TSESTree.VariableDeclarator; readonly variable: Variable }
  | { readonly kind: "assign"; readonly variable: Variable }
  | { readonly kind: "field"; readonly field: TSESTree.PropertyDefinition }
  /** The condition of an `if`, or one member of a returned literal. */
  | { readonly kind: "part"; readonly name?: string }
);

function declarationStep(context: ThrowContext, statement: TSESTree.VariableDeclaration): Step | undefined {
  const [declarator, ...others] = statement.declarations;
  if (others.length > 0 || statement.kind.endsWith("using") || declarator.id.type !== "Identifier") return undefined;
  const [variable] = declaredBy(context.source, declarator);
  const value = declarator.init;
  if (!variable || !value || takesItsName(value)) return undefined;
  if (variable.references.some(({ identifier }) => contains(value, identifier))) return undefined;
  return { kind: "declare", statement, value, declarator, variable };
}

/** An anonymous function or class is named after what it is assigned to. */
export function takesItsName(value: Node): boolean {
  return /^(?:Class|Function|ArrowFunction)Expression$/.test(withoutCasts(value).type);
}

function expressionStep(context: ThrowContext, statement: TSESTree.ExpressionStatement): Step | undefined {
  const { expression } = statement;
  if (expression.type !== "AssignmentExpression") return { kind: "run", statement, value: expression };
  const { left, operator, right: value } = expression;
  if (operator !== "=" || takesItsName(value)) return undefined;
  const variable = writableVariable(context.source, left);
  if (variable) return { kind: "assign", statement, value, variable };
  const field = constructorFieldOf(functionOf(statement), left);
  return field && isThisReady(left) ? { kind: "field", statement, value, field } : undefined;
}

/** `return { ok: true, body: parse(text) }` */
function returnedMemberStep(context: ThrowContext, statement: Statement, literal: Node): Step | undefined {
  const members =
    literal.type === "ObjectExpression"
      ? literal.properties
      : literal.type === "ArrayExpression"
        ? literal.elements
        : [];
  const valueOf = (member: Node): Node => (member.type === "Property" && !member.computed ? member.value : member);
  const [member, ...others] = members.filter((each) => each && !isConstant(context.source, valueOf(each)));
  if (!member || others.length > 0) return undefined;
  const value = valueOf(member);
  if (value.type === "SpreadElement" || value.type === "Property" || takesItsName(value)) return undefined;
  if (member.type === "Property" && member.shorthand) return undefined;
  return { kind: "part", statement, value, name: member.type === "Property" ? keyOf(member) : undefined };
}

/** `if (exists(path)) return path;`, whose branch could not run inside a closure. */
function conditionStep(context: ThrowContext, statement: TSESTree.IfStatement): Step | undefined {
  const branches = statement.alternate ? [statement.consequent, statement.alternate] : [statement.consequent];
  if (branches.some((branch) => canThrow(context, branch))) return undefined;
  const reachesOut =
    jumpsOutOf(branches).length > 0 || ownNodes(branches).some(({ type }) => type === "AssignmentExpression");
  return reachesOut ? { kind: "part", statement, value: statement.test } : undefined;
}

/** With `splitLiterals`, a returned literal stays outside the guard where only one of its members can throw. */
export function stepOf(context: ThrowContext, statement: Statement, splitLiterals: boolean): Step | undefined {
  switch (statement.type) {
    case "VariableDeclaration":
      return declarationStep(context, statement);
    case "ExpressionStatement":
      return expressionStep(context, statement);
    case "IfStatement":
      return conditionStep(context, statement);
    case "ReturnStatement": {
      const value = statement.argument;
      if (!value) return undefined;
      const member = splitLiterals ? returnedMemberStep(context, statement, value) : undefined;
      return member ?? { kind: "return", statement, value };
    }
    default:
      return undefined;
  }
}
