import type { Reference, Scope, Variable } from "@typescript-eslint/scope-manager";
import type { TSESTree } from "@typescript-eslint/types";
import {
  ancestorsOf,
  cached,
  contains,
  endOf,
  isFunction,
  spanning,
  startOf,
  withoutCasts,
  type FunctionNode,
  type Node,
  type TryCatch,
} from "./ast.js";
import type { Source } from "./source.js";

export type { Reference, Scope, Variable };

/** The innermost scope at or around a node. */
export function scopeAt(source: Source, node: Node): Scope {
  for (let current: Node | undefined = node; current; current = current.parent) {
    const scope = source.scopes.acquire(current, true);
    if (scope) return scope;
  }
  throw new Error(`No scope holds the ${node.type} at offset ${startOf(node)}`);
}

const referencesByIdentifier = cached(
  (scope: Scope) => new Map<Node, Reference>(scope.references.map((reference) => [reference.identifier, reference])),
);

/** The variable that an identifier refers to; undefined for a global. */
export function variableOf(source: Source, identifier: Node): Variable | undefined {
  for (let scope: Scope | null = scopeAt(source, identifier); scope; scope = scope.upper) {
    const reference = referencesByIdentifier(scope).get(identifier);
    if (reference) return reference.resolved?.defs.length ? reference.resolved : undefined;
  }
  return undefined;
}

export function declaredBy(source: Source, node: Node): Variable[] {
  return source.scopes.getDeclaredVariables(node);
}

/** Whether a path such as `console.log` starts at a global. */
export function startsAtGlobal(source: Source, expression: Node): boolean {
  const node = withoutCasts(expression);
  if (node.type === "MemberExpression") return startsAtGlobal(source, node.object);
  return node.type === "Identifier" && !variableOf(source, node);
}

/** The references other than the declaration's own initialiser. */
export function usesOf(variable: Variable): Reference[] {
  return variable.references.filter((reference) => !reference.init);
}

export const isReassigned = cached(
  (variable: Variable): boolean => variable.defs.length > 1 || usesOf(variable).some((use) => use.isWrite()),
);

/** The plain `x = value` or `const x = value` that a write belongs to gives its value. */
export function assignedValue({ identifier }: Reference): Node | undefined {
  const { parent } = identifier;
  if (parent.type === "VariableDeclarator" && parent.id === identifier) return parent.init ?? undefined;
  const assigns = parent.type === "AssignmentExpression" && parent.operator === "=" && parent.left === identifier;
  return assigns ? parent.right : undefined;
}

export function declaratorOf(variable: Variable): TSESTree.VariableDeclarator | undefined {
  const [definition, ...others] = variable.defs;
  return definition?.node.type === "VariableDeclarator" && others.length === 0 ? definition.node : undefined;
}

/** The function that an identifier is sure to name. */
export function functionNamedBy(source: Source, node: Node): FunctionNode | undefined {
  const variable = node.type === "Identifier" ? variableOf(source, node) : undefined;
  const definition = variable?.defs[0];
  if (!variable || !definition || isReassigned(variable)) return undefined;
  if (definition.type === "FunctionName") return isFunction(definition.node) ? definition.node : undefined;
  const declarator = declaratorOf(variable);
  if (declarator?.id.type !== "Identifier" || declarator.parent.kind === "var") return undefined;
  return declarator.init && isFunction(declarator.init) ? declarator.init : undefined;
}

/** The writes, among some statements of a try block, to variables from outside it. */
export function outerWritesIn(source: Source, site: TryCatch, statements: readonly Node[]): Reference[] {
  const run = spanning(statements);
  return scopeAt(source, site.block).through.filter((use) => use.isWrite() && contains(run, use.identifier));
}

function hoistedFunctionAround(source: Source, node: Node, scope: Scope): Variable | undefined {
  for (const ancestor of ancestorsOf(node)) {
    if (ancestor === scope.block) break;
    if (ancestor.type !== "FunctionDeclaration" || !ancestor.id) continue;
    const variable = declaredBy(source, ancestor)[0];
    if (variable?.scope === scope) return variable;
  }
  return undefined;
}

/** By the name of a hoisted function, the hidden bodies that may use it. */
const hiddenByWord = cached(({ text, hidden = [], scopes }: Source) => {
  const functions =
    hidden.length > 0
      ? scopes.scopes.flatMap(({ variables }) => variables).filter(({ defs }) => defs[0]?.type === "FunctionName")
      : [];
  const bodies = new Map(functions.map(({ name }) => [name, new Set<Node>()]));
  for (const body of hidden) {
    for (const word of text.slice(...body.range).match(/[\w$\u0080-\uffff]+/g) ?? []) bodies.get(word)?.add(body);
  }
  return bodies;
});

const firstRuns = new WeakMap<Variable, number>();

/** How far `scope` has run, at the least, when `node` runs: a hoisted function can be called from above. */
export function earliestRun(source: Source, node: Node, scope: Scope): number {
  const hoisted = hoistedFunctionAround(source, node, scope);
  if (!hoisted) return startOf(node);
  let earliest = firstRuns.get(hoisted);
  if (earliest === undefined) {
    earliest = Infinity;
    // The set grows as callers are found.
    const callers = new Set([hoisted]);
    for (const { name, references } of callers) {
      for (const mention of [
        ...references.map(({ identifier }) => identifier),
        ...(hiddenByWord(source).get(name) ?? []),
      ]) {
        const caller = hoistedFunctionAround(source, mention, scope);
        if (caller) callers.add(caller);
        else earliest = Math.min(earliest, startOf(mention));
      }
    }
    firstRuns.set(hoisted, earliest);
  }
  return earliest;
}

/** Whether the variable is past its temporal dead zone whenever `node` runs. */
export function isInitializedAt(source: Source, variable: Variable, node: Node): boolean {
  return variable.defs.every((definition) => {
    const declaration = definition.type === "Variable" ? definition.parent : definition.node;
    if ("declare" in declaration && declaration.declare) return false;
    if (["CatchClause", "FunctionName", "ImportBinding", "Parameter", "Type"].includes(definition.type)) return true;
    if (declaration.type === "VariableDeclaration" && declaration.kind === "var") return true;
    if (declaration.parent?.type === "SwitchCase" && !contains(declaration.parent, node)) return false;
    return endOf(definition.node) <= earliestRun(source, node, variable.scope);
  });
}
