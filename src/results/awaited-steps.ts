import { forEachChild, isAwaiting, isFunction, type Node } from "../analysis/ast.js";
import { alwaysExits } from "../analysis/exits.js";
import type { LintedFile } from "./file.js";
import { shapeOf } from "./recognize.js";

function longest(alternatives: readonly Node[][]): Node[] {
  return alternatives.reduce((best, steps) => (steps.length > best.length ? steps : best), []);
}

function stepsOfList(file: LintedFile, statements: readonly Node[]): Node[] {
  let steps: Node[] = [];
  for (const statement of statements.toReversed()) {
    // `if (cached) return await read();` is an alternative to what follows it.
    const leaves = statement.type === "IfStatement" && alwaysExits([statement.consequent]);
    steps = leaves
      ? [
          ...awaitedSteps(file, statement.test),
          ...longest([
            awaitedSteps(file, statement.consequent),
            [...awaitedSteps(file, statement.alternate), ...steps],
          ]),
        ]
      : [...awaitedSteps(file, statement), ...steps];
  }
  return steps;
}

/** The awaits that can reject, along the path through the node that has most of them. */
export function awaitedSteps(file: LintedFile, node: Node | null): Node[] {
  if (!node || isFunction(node)) return [];
  const stepsOf = (part: Node | null): Node[] => awaitedSteps(file, part);
  switch (node.type) {
    case "BlockStatement":
      return stepsOfList(file, node.body);
    case "IfStatement":
    case "ConditionalExpression":
      return [...stepsOf(node.test), ...longest([node.consequent, node.alternate].map(stepsOf))];
    case "SwitchStatement":
      return [
        ...stepsOf(node.discriminant),
        ...longest(node.cases.map(({ consequent }) => stepsOfList(file, consequent))),
      ];
    case "TryStatement":
      return [node.handler ?? node.block, node.finalizer].flatMap(stepsOf);
    default: {
      const steps: Node[] = [];
      forEachChild(node, (child) => steps.push(...stepsOf(child)));
      const isGuarded = node.type === "AwaitExpression" && shapeOf(file, node)?.kind === "tuple";
      return isAwaiting(node) && !isGuarded ? [...steps, node] : steps;
    }
  }
}
