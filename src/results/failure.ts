// Assumes that a tuple failed, and follows what can still run. A check is whatever ends that path.
import {
  contains,
  functionOf,
  isFunction,
  isLoop,
  ownAncestorsOf,
  pathOf,
  withCasts,
  withoutCasts,
  type Node,
} from "../analysis/ast.js";
import { isAsserted } from "./assertions.js";
import { closuresReachedAt } from "./closures.js";
import { isNullSafe, isTested, travelsWithError } from "./data-uses.js";
import type { FlowWorld } from "./edges.js";
import { dataAfterFailure, errorAfterFailure } from "./evaluate.js";
import type { LintedFile } from "./file.js";
import type { FlowGraph, Position } from "./flow-graph.js";
import { halvesOf, isPattern, mentionsOf, type Halves } from "./halves.js";
import type { Origin } from "./origins.js";
import { callTaking, isCondition, isVoid } from "./syntax.js";
import { isExhaustive, isNarrowed } from "./types.js";
import { isUsedElsewhere, variableOf, type Variable } from "./variables.js";
import { follow, type Walk } from "./walk.js";

/** One tuple, taken to have failed. */
export interface Failure extends Walk {
  readonly origin: Origin;
  readonly halves: Halves;
}

function failedWorld(
  file: LintedFile,
  { shape: { layout } }: Origin,
  { mentions }: Halves,
  seesError: boolean,
): FlowWorld {
  const values = {
    error: seesError ? errorAfterFailure(layout) : undefined,
    data: dataAfterFailure(layout),
    tuple: undefined,
  };
  return {
    sourceCode: file.sourceCode,
    known: (node) => values[mentions.get(node) ?? "tuple"],
    isExhaustive(statement) {
      const subject = withoutCasts(statement.discriminant);
      if (subject.type !== "MemberExpression" || mentions.get(withoutCasts(subject.object)) !== "error") return false;
      return file.types ? isExhaustive(file.types, statement) : !layout.holdsThrown;
    },
  };
}

export function assumeFailure(file: LintedFile, graph: FlowGraph, origin: Origin): Failure {
  const halves = halvesOf(file, origin);
  return { file, graph, origin, halves, world: failedWorld(file, origin, halves, true) };
}

/** A tuple used as a condition tells nothing about its error. */
function readsError({ halves, file }: Failure, node: Node): boolean {
  const half = halves.mentions.get(node);
  if (half === "data") return isAsserted(file.sourceCode, node);
  return half === "error" || (half === "tuple" && !isCondition(node));
}

function errorVariables({ halves }: Failure): Variable[] {
  return [...halves.variables].filter(([, half]) => half !== "data").map(([variable]) => variable);
}

/** Read at a time that the code paths do not show: by a closure, a template, another module or a later call. */
function isReadOutOfSight(failure: Failure): boolean {
  const { start } = failure.origin;
  const home = homeOf(failure.origin);
  const variables = errorVariables(failure);
  if (variables.some(isUsedElsewhere)) return true;
  const isInBinding = (node: Node): boolean => node === start || contains(failure.origin.pattern, node);
  const outlivesCall = !!home && variables.some(({ scope }) => !contains(home, scope.block));
  const reads = [...failure.halves.mentions.keys()].filter((node) => readsError(failure, node));
  return reads.some((node) => outlivesCall || isInBinding(node) || functionOf(node) !== home);
}

/** The assignment that can replace the error before anything has read it. */
export function findOverwrite(failure: Failure): Node | undefined {
  const { origin, halves, graph } = failure;
  const isWrite = (node: Node): boolean => halves.writes.error.has(node) && !isFreshBinding(node);
  const isFreshBinding = (node: Node): boolean =>
    node.type === "VariableDeclarator" && (node === origin.start || node.parent.kind !== "var");
  if (![...halves.writes.error].some(isWrite) || isReadOutOfSight(failure)) return undefined;
  let found: Node | undefined;
  follow(failure, graph.startOf(origin.start), (node) => {
    if (isWrite(node)) found ??= node;
    // A retry that goes by the data has noticed the failure.
    const isNoticed = readsError(failure, node) || (halves.mentions.get(node) === "data" && isTested(node));
    return !!found || isNoticed || node === origin.start;
  });
  return found;
}

export function isErrorRead(failure: Failure): boolean {
  const start = failure.graph.startOf(failure.origin.start);
  let isRead = !start.length || isReadOutOfSight(failure);
  if (!isRead) follow(failure, start, (node) => (isRead ||= readsError(failure, node)));
  return isRead;
}

/** `void error`, or the whole tuple given to something that can check it: `unwrap(result)`, `isOk(result)`. */
function settlesMatter({ halves }: Failure, node: Node): boolean {
  const half = halves.mentions.get(node);
  if (half === "error") return isVoid(withCasts(node).parent);
  if (half !== "tuple" || isCondition(node)) return false;
  const call = callTaking(node);
  if (!call) return withCasts(node).parent?.type === "MemberExpression" || isVoid(withCasts(node).parent);
  return !/^(?:console|log|logger)\./.test(pathOf(call.callee) ?? "");
}

/** `error = new AppError(error)` leaves an error in the variable. */
function keepsError({ halves }: Failure, write: Node): boolean {
  if (write.type !== "AssignmentExpression" || write.left.type !== "Identifier") return false;
  return (
    withoutCasts(write.right).type === "NewExpression" ||
    mentionsOf(halves, "error").some((node) => contains(write, node))
  );
}

function isUnsound(failure: Failure, node: Node): boolean {
  const { file, halves, world } = failure;
  if (halves.mentions.get(node) !== "data") return false;
  if (isPattern(node)) return true;
  if (isNullSafe(world, node) || travelsWithError(node, mentionsOf(halves, "error"))) return false;
  const declaration = variableOf(file.sourceCode, node)?.identifiers[0];
  return !(file.types && declaration && isNarrowed(file.types, declaration, node));
}

function homeOf({ start }: Origin): Node | undefined {
  return isFunction(start) ? start : functionOf(start);
}

/** The offset past which control cannot come back to a use. Spares a walk to the end of a long function. */
function horizonOf(origin: Origin, use: Node): number {
  if (functionOf(use) !== homeOf(origin)) return Infinity;
  const outermost = ownAncestorsOf(use).findLast((node) => isLoop(node) || node.type === "SwitchStatement");
  return (outermost ?? use).range[1];
}

/** The first use of the data on each path where the error has not been ruled out. */
export function findUncheckedUses(failure: Failure): Node[] {
  const { file, graph, origin, halves } = failure;
  const uses = mentionsOf(halves, "data");
  const takenApart = uses.filter((use) => contains(origin.pattern, use));
  if (takenApart.length || !uses.length) return takenApart;
  const horizon = Math.max(...uses.map((use) => horizonOf(origin, use)));
  const found = new Set<Node>();
  const entered = new Set<Node>();
  const afterErrorIsLost: Position[] = [];
  const isFixed = (node: Node): boolean => node.type === "VariableDeclarator" && node.parent.kind !== "var";

  function search(walk: Failure, from: readonly Position[]): void {
    follow(walk, from, (node, after) => {
      if (node.range[0] > horizon && functionOf(node) === homeOf(origin)) return true;
      if (isUnsound(walk, node)) found.add(node);
      if (found.has(node) || node === origin.start || settlesMatter(walk, node)) return true;
      if (halves.writes.data.has(node) && !isFixed(node)) return true;
      if (walk === failure && halves.writes.error.has(node) && !isFixed(node) && !keepsError(walk, node)) {
        return afterErrorIsLost.push(after) > 0;
      }
      for (const closure of closuresReachedAt(file.sourceCode, node)) {
        if (entered.has(closure) || contains(closure, origin.start)) continue;
        entered.add(closure);
        search(walk, graph.startOf(closure));
      }
      return false;
    });
  }

  search(failure, graph.startOf(origin.start));
  search({ ...failure, world: failedWorld(file, origin, halves, false) }, afterErrorIsLost);
  return [...found];
}
