import type { TSESTree } from "@typescript-eslint/types";
import { visitorKeys } from "@typescript-eslint/visitor-keys";

export type Node = TSESTree.Node;
export type Statement = TSESTree.ProgramStatement;
export type Expression = TSESTree.Expression;
export type Range = readonly [start: number, end: number];
export type FunctionNode =
  TSESTree.ArrowFunctionExpression | TSESTree.FunctionDeclaration | TSESTree.FunctionExpression;
export type TryCatch = TSESTree.TryStatement & { handler: TSESTree.CatchClause };

interface Located {
  readonly range: Range;
}

export function startOf(node: Located): number {
  return node.range[0];
}

export function endOf(node: Located): number {
  return node.range[1];
}

export function contains(outer: Located, inner: Located): boolean {
  return startOf(outer) <= startOf(inner) && endOf(inner) <= endOf(outer);
}

/** From the first node to the last; holds nothing when there are none. */
export function spanning(nodes: readonly Located[]): Located {
  const [first, last] = [nodes[0], nodes.at(-1)];
  return { range: first && last ? [startOf(first), endOf(last)] : [-1, -1] };
}

export function isFunction(node: Node): node is FunctionNode {
  return (
    node.type === "ArrowFunctionExpression" || node.type === "FunctionExpression" || node.type === "FunctionDeclaration"
  );
}

export function isLoop(node: Node): boolean {
  return /^(?:For(?:In|Of)?|(?:Do)?While)Statement$/.test(node.type);
}

export function isTryCatch(node: Node): node is TryCatch {
  return node.type === "TryStatement" && node.handler !== null;
}

/** A node whose statements run as one activation: what `var`, `return` and `await` belong to. */
function isActivation(node: Node): boolean {
  return isFunction(node) || node.type === "Program" || node.type === "StaticBlock" || node.type === "TSModuleBlock";
}

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  for (const key of visitorKeys[node.type] ?? []) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key];
    if (Array.isArray(child)) {
      for (const item of child) if (item) visit(item);
    } else if (child) {
      visit(child);
    }
  }
}

/** The nodes that run as part of `roots`: nested functions are listed but not entered. */
export function ownNodes(roots: readonly Node[]): Node[] {
  const found: Node[] = [];
  const visit = (node: Node): void => {
    found.push(node);
    if (!isActivation(node)) forEachChild(node, visit);
  };
  roots.forEach(visit);
  return found;
}

/** Nearest first. */
export function ancestorsOf(node: Node): Node[] {
  const found: Node[] = [];
  for (let parent = node.parent; parent; parent = parent.parent) found.push(parent);
  return found;
}

/** The ancestors below the node's function, nearest first. */
export function ownAncestorsOf(node: Node): Node[] {
  const found: Node[] = [];
  for (let parent = node.parent; parent && !isActivation(parent); parent = parent.parent) found.push(parent);
  return found;
}

export function activationOf(node: Node): Node {
  return (ownAncestorsOf(node).at(-1) ?? node).parent ?? node;
}

export function functionOf(node: Node): FunctionNode | undefined {
  const activation = activationOf(node);
  return isFunction(activation) ? activation : undefined;
}

/** The statements that a node holds directly, if it holds a list of them. */
export function statementsIn(node: Node | undefined): readonly Statement[] | undefined {
  switch (node?.type) {
    case "BlockStatement":
    case "Program":
    case "StaticBlock":
    case "TSModuleBlock":
      return node.body;
    case "SwitchCase":
      return node.consequent;
    default:
      return undefined;
  }
}

export function withoutEmpty(statements: readonly Statement[]): Statement[] {
  return statements.filter((statement) => statement.type !== "EmptyStatement");
}

/** The index of the first item that starts at or after `offset`, in a list sorted by position. */
export function firstFrom(items: readonly Located[], offset: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (startOf(items[middle] as Located) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The items that start inside a range, from a list sorted by position. */
export function startingIn<Item extends Located>(items: readonly Item[], [start, end]: Range): Item[] {
  return items.slice(firstFrom(items, start), firstFrom(items, end));
}

export function nextStatement(node: Node): Statement | undefined {
  const siblings = statementsIn(node.parent) ?? [];
  let index = firstFrom(siblings, endOf(node));
  while (siblings[index]?.type === "EmptyStatement") index++;
  return siblings[index];
}

/** The expression without the wrappers that do nothing at run time. */
export function withoutCasts(node: Node): Node {
  switch (node.type) {
    case "ChainExpression":
    case "TSAsExpression":
    case "TSInstantiationExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSTypeAssertion":
      return withoutCasts(node.expression);
    default:
      return node;
  }
}

/** `(x as T)!` for its `x`. */
export function withCasts(node: Node): Node {
  return node.parent && withoutCasts(node.parent) === withoutCasts(node) ? withCasts(node.parent) : node;
}

/** `a.b.c`, `this.#d` or `a[0]` as text; undefined for anything that is not a plain path. */
export function pathOf(expression: Node): string | undefined {
  const node = withoutCasts(expression);
  if (node.type === "Identifier") return node.name;
  if (node.type === "ThisExpression") return "this";
  if (node.type !== "MemberExpression") return undefined;
  const object = pathOf(node.object);
  const key = node.computed && node.property.type === "Identifier" ? `[${node.property.name}]` : keyOf(node);
  return object === undefined || key === undefined ? undefined : `${object}.${key}`;
}

/** The name of a member or property, where it is known without running anything. */
export function keyOf(
  node: TSESTree.MemberExpression | TSESTree.MethodDefinition | TSESTree.Property | TSESTree.PropertyDefinition,
): string | undefined {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  if (key.type === "Literal") return String(key.value);
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  return key.type === "Identifier" && !node.computed ? key.name : undefined;
}

/** The last part of a callee: `readFile` in `fs.promises.readFile`. */
export function calleeName(call: TSESTree.CallExpression | TSESTree.NewExpression): string | undefined {
  const callee = withoutCasts(call.callee);
  if (callee.type === "MemberExpression") return keyOf(callee);
  return callee.type === "Identifier" ? callee.name : undefined;
}

export function isAwaiting(node: Node): boolean {
  return (
    node.type === "AwaitExpression" ||
    (node.type === "ForOfStatement" && node.await) ||
    (node.type === "VariableDeclaration" && node.kind === "await using")
  );
}

export function awaitsIn(roots: readonly Node[]): boolean {
  return ownNodes(roots).some(isAwaiting);
}

/** Remembers a function's result for each object that it is given. */
export function cached<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key) as Value;
  };
}
