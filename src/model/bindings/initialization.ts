// Whether a declaration has run by the time that some code does.
import { ancestorsOf, cached, contains, endOf, isFunction, isVar, startOf, type Node } from "../../parse/ast.js";
import { declaredBy, variableOf, type Scope, type Variable } from "../../parse/scopes.js";
import type { Source } from "../../parse/source.js";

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
    // A pattern is filled from left to right.
    const { name, node: owner } = definition;
    const pattern =
      owner.type === "CatchClause" ? owner.param : owner.type === "VariableDeclarator" ? owner.id : undefined;
    if (pattern && name !== node && contains(pattern, node) && !isVar(declaration))
      return endOf(name.parent?.type === "AssignmentPattern" ? name.parent : name) <= startOf(node);
    if (["CatchClause", "FunctionName", "ImportBinding", "Parameter", "Type"].includes(definition.type)) return true;
    if (isVar(declaration)) return true;
    if (declaration.parent?.type === "SwitchCase" && !contains(declaration.parent, node)) return false;
    return endOf(definition.node) <= earliestRun(source, node, variable.scope);
  });
}

/** `this` throws in a derived constructor until `super()` has run. */
export function isThisReady(node: Node): boolean {
  const owner = ancestorsOf(node).find(
    (ancestor) => isFunction(ancestor) && ancestor.type !== "ArrowFunctionExpression",
  );
  const method = owner?.parent;
  if (method?.type !== "MethodDefinition" || method.kind !== "constructor") return true;
  if (!method.parent.parent.superClass) return true;
  return (method.value.body?.body ?? []).some(
    (statement) =>
      statement.type === "ExpressionStatement" &&
      statement.expression.type === "CallExpression" &&
      statement.expression.callee.type === "Super" &&
      endOf(statement) <= startOf(node),
  );
}

/** The variable behind an assignment's target, if writing to it cannot throw. */
export function writableVariable(source: Source, target: Node): Variable | undefined {
  const variable = target.type === "Identifier" ? variableOf(source, target) : undefined;
  const mutable = variable?.defs.every(
    (definition) =>
      definition.type === "Parameter" ||
      definition.type === "CatchClause" ||
      (definition.type === "Variable" && ["let", "var"].includes(definition.parent.kind)),
  );
  return variable && mutable && isInitializedAt(source, variable, target) ? variable : undefined;
}
