import type { TSESTree } from "@typescript-eslint/utils";
import type { FunctionNode, Node } from "../analysis/ast.js";
import { isFailingAssertion } from "./assertions.js";
import { canPass, type FlowWorld } from "./edges.js";
import { evaluate, type Value } from "./evaluate.js";
import { neverReturns } from "./exits.js";
import type { LintedFile } from "./file.js";
import type { FlowGraph, Position, Segment } from "./flow-graph.js";
import { isReassigned, localFunction, readsOf, variableOf } from "./variables.js";

export interface Walk {
  readonly file: LintedFile;
  readonly graph: FlowGraph;
  readonly world: FlowWorld;
  /** The functions whose calls led here. */
  readonly callers?: readonly Node[];
}

/** Sees each node with the position after it; true ends the path there. */
export type Visitor = (node: Node, after: Position) => boolean;

/** How many calls deep to look for a function that throws or exits. */
const MAX_CALL_DEPTH = 2;

function parameterValues({ file, world }: Walk, fn: FunctionNode, call: TSESTree.CallExpression): Map<Node, Value> {
  const values = new Map<Node, Value>();
  for (const [index, argument] of call.arguments.entries()) {
    const parameter = fn.params[index];
    const variable = parameter && variableOf(file.sourceCode, parameter);
    const value = variable && !isReassigned(variable) && evaluate(world, argument);
    if (value) for (const read of readsOf(variable)) values.set(read, value);
  }
  return values;
}

/** `fail(error)` or `throwIfError(error)`, defined in this file. */
function callsLocalExit(walk: Walk, call: TSESTree.CallExpression): boolean {
  const { file, graph, callers = [] } = walk;
  const fn = callers.length < MAX_CALL_DEPTH ? localFunction(file.sourceCode, call.callee) : undefined;
  if (!fn || fn.generator || callers.includes(fn) || (fn.async && call.parent.type !== "AwaitExpression")) return false;
  const values = parameterValues(walk, fn, call);
  const world = { sourceCode: file.sourceCode, known: (node: Node) => values.get(node) };
  const finished = follow({ file, graph, world, callers: [...callers, fn] }, graph.startOf(fn), () => false);
  return graph.pathOf(fn)?.returnedSegments.some((segment) => finished.has(segment)) === false;
}

function endsPath(walk: Walk, node: Node): boolean {
  if (isFailingAssertion(walk.world, node)) return true;
  // Only a statement ends a path for the compiler too, and looking into every call would be slow.
  if (node.type !== "CallExpression" || !/Statement$|^(?:Await|Logical|Conditional)/.test(node.parent.type))
    return false;
  return neverReturns(walk.file, node) || callsLocalExit(walk, node);
}

function runsThrough(walk: Walk, { segment, index }: Position, visit: Visitor): boolean {
  const steps = walk.graph.stepsOf(segment);
  for (let node = steps[index++]; node; node = steps[index++]) {
    if (visit(node, { segment, index }) || endsPath(walk, node)) return false;
  }
  return true;
}

/** Visits all that can run from the given positions in the walk's world. Gives the segments that ran to their end. */
export function follow(walk: Walk, from: readonly Position[], visit: Visitor): ReadonlySet<Segment> {
  const entered = new Set<Segment>();
  const finished = new Set<Segment>();
  const pending = [...from];
  for (const position of pending) {
    if (!runsThrough(walk, position, visit)) continue;
    finished.add(position.segment);
    const last = walk.graph.stepsOf(position.segment).at(-1);
    for (const segment of position.segment.nextSegments) {
      const head = walk.graph.headOf(segment);
      if (entered.has(segment) || (last && head && !canPass(walk.world, last, head))) continue;
      entered.add(segment);
      pending.push({ segment, index: 0 });
    }
  }
  return finished;
}
