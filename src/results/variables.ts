import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { ancestorsOf, cached, isFunction, keyOf, withoutCasts, type FunctionNode, type Node } from "../analysis/ast.js";

export type Variable = TSESLint.Scope.Variable;

type SourceCode = TSESLint.SourceCode;

const variablesIn = cached((sourceCode: SourceCode): ReadonlyMap<Node, Variable | null> => {
  const index = new Map<Node, Variable | null>();
  for (const scope of sourceCode.scopeManager?.scopes ?? []) {
    for (const { identifier, resolved } of scope.references) index.set(identifier, resolved);
    for (const variable of scope.variables) for (const name of variable.identifiers) index.set(name, variable);
  }
  return index;
});

/** The variable, declared in this file, that an identifier names. */
export function variableOf(sourceCode: SourceCode, node: Node): Variable | undefined {
  if (node.type !== "Identifier") return undefined;
  const variable = variablesIn(sourceCode).get(node);
  return variable?.defs.length ? variable : undefined;
}

export function readsOf(variable: Variable): Node[] {
  const reads = variable.references.filter((reference) => reference.isRead()).map(({ identifier }) => identifier);
  // Vue's parser records a use in the template as a read at the declaration.
  return reads.filter((read) => !variable.identifiers.some((name) => name === read));
}

export const isReassigned = cached((variable: Variable): boolean => {
  const declarations = variable.defs.filter((definition) => definition.type === "Variable");
  return declarations.length > 1 || variable.references.some((reference) => reference.isWrite() && !reference.init);
});

/** Exported, or used by a template that the scope analysis does not see. */
export function isUsedElsewhere(variable: Variable): boolean {
  return (
    variable.eslintUsed ||
    variable.defs.some(({ node, parent }) => (parent ?? node).parent?.type.startsWith("Export")) ||
    variable.references.some(({ identifier }) => identifier.parent?.type.startsWith("Export"))
  );
}

/** The declarator of a variable that keeps its first value. */
export function fixedDeclarator(variable: Variable | undefined): TSESTree.VariableDeclarator | undefined {
  const definition = variable?.defs.find(({ type }) => type === "Variable");
  return variable && definition?.type === "Variable" && !isReassigned(variable) ? definition.node : undefined;
}

/** `value` for the `name` of `const name = value`. */
export function fixedValue(sourceCode: SourceCode, node: Node): Node | undefined {
  const declarator = fixedDeclarator(variableOf(sourceCode, node));
  const value = declarator?.id.type === "Identifier" ? declarator.init : null;
  return value ? withoutCasts(value) : undefined;
}

/** Follows constants to the expression or declaration behind them. */
function definitionOf(sourceCode: SourceCode, expression: Node): Node {
  const seen = new Set<Node>();
  let node = withoutCasts(expression);
  while (node.type === "Identifier" && !seen.has(node)) {
    seen.add(node);
    const variable = variableOf(sourceCode, node);
    const declared = variable?.defs.findLast(({ type }) => type === "FunctionName" || type === "ClassName");
    node = (variable && declared && !isReassigned(variable) ? declared.node : fixedValue(sourceCode, node)) ?? node;
  }
  return node;
}

function isClass(node: Node): node is TSESTree.ClassDeclaration | TSESTree.ClassExpression {
  return node.type === "ClassDeclaration" || node.type === "ClassExpression";
}

function classMembers(node: Node, isStatic: boolean): readonly Node[] {
  return isClass(node) ? node.body.body.filter((member) => "static" in member && member.static === isStatic) : [];
}

function bindsThis(node: Node): boolean {
  return node.type === "PropertyDefinition" || (isFunction(node) && node.type !== "ArrowFunctionExpression");
}

function membersOfThis(node: Node): readonly Node[] {
  const binder = ancestorsOf(node).find(bindsThis);
  const member = binder?.type === "PropertyDefinition" ? binder : binder?.parent;
  if (member?.type === "Property") return member.parent.properties;
  const inClass = member?.type === "MethodDefinition" || member?.type === "PropertyDefinition";
  return inClass ? classMembers(member.parent.parent, member.static) : [];
}

function membersOf(sourceCode: SourceCode, object: Node): readonly Node[] {
  const node = definitionOf(sourceCode, object);
  if (node.type === "ThisExpression") return membersOfThis(node);
  if (node.type === "ObjectExpression") return node.properties;
  if (node.type === "NewExpression") return classMembers(definitionOf(sourceCode, node.callee), false);
  return classMembers(node, true);
}

function memberValue(member: Node, name: string | undefined): Node | undefined {
  const holdsValue =
    member.type === "PropertyDefinition" ||
    (member.type === "Property" && member.kind === "init") ||
    (member.type === "MethodDefinition" && member.kind === "method");
  return holdsValue && name && keyOf(member) === name ? (member.value ?? undefined) : undefined;
}

/** What a callee stands for in this file: a constant's value, a declaration, or a member of a local class or object. */
export function targetOf(sourceCode: SourceCode, callee: Node): Node {
  const node = definitionOf(sourceCode, callee);
  if (node.type !== "MemberExpression") return node;
  const values = membersOf(sourceCode, node.object).map((member) => memberValue(member, keyOf(node)));
  const value = values.findLast((candidate) => candidate);
  return value ? definitionOf(sourceCode, value) : node;
}

export function localFunction(sourceCode: SourceCode, callee: Node): FunctionNode | undefined {
  const target = targetOf(sourceCode, callee);
  return isFunction(target) ? target : undefined;
}
