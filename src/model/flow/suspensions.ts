// An async closure suspends its function once more, at its end. These say whether other code could tell.
import { cached, type Node } from "../../parse/ast.js";
import { keyOf } from "../../parse/expressions.js";
import { variableOf } from "../../parse/scopes.js";
import type { FileModel } from "../file.js";
import { nextOrThrown, pointsIn, regionsOf, search, suspends, type Region } from "./control-flow.js";
import { endsProcess } from "./exits.js";
import { mayFail, successorsOf } from "./failures.js";
import type { Graph, Point } from "./points.js";
import { accessesAt, findClash, hasEffect, isWrite, objectAccess, type Access } from "./shared-state.js";
import { ownerOf } from "./wrappers.js";

/** How a new suspension could be seen, with the variable or field where there is one. */
export interface Exposure {
  readonly kind: "new-path" | "split" | "late-handler";
  readonly state?: string;
}

/** One way out of some code. */
export interface Departure {
  readonly failed: boolean;
  /** The code's last points on this way. */
  readonly from: readonly Point[];
  /** What then runs without a break. */
  readonly following: ReadonlySet<Point>;
}

const predecessorsIn = cached(({ points }: Graph): Point[][] => {
  const previous = points.map((): Point[] => []);
  for (const point of points) for (const next of nextOrThrown(point)) previous[next.index]?.push(point);
  return previous;
});

/** The points that can have run, without a break, by the time that some have. */
function runUpTo(file: FileModel, graph: Graph, to: readonly Point[], stops: (point: Point) => boolean): Set<Point> {
  const leadsTo = (point: Point) => (previous: Point) => previous.next.includes(point) || mayFail(file, previous);
  return search(to, (point) => (stops(point) ? [] : (predecessorsIn(graph)[point.index] ?? []).filter(leadsTo(point))));
}

/** The points that run from some on, up to the next suspension or the function's end. */
function runFrom(file: FileModel, from: readonly Point[]): Set<Point> {
  return search(from, (point) => (suspends(point) || endsProcess(file, point) ? [] : successorsOf(file, point)));
}

function pointsFrom(region: Region, from: readonly Point[], successors: (point: Point) => readonly Point[]): Point[] {
  return [...search(from, (point) => (region.has(point) ? successors(point) : []))].filter(region.has);
}

/** The points of a region that can run after one of its suspensions. */
export function pointsAfterSuspension(region: Region): Point[] {
  return pointsFrom(region, region.points.filter(suspends).flatMap(nextOrThrown), nextOrThrown);
}

/** Whether the end of a region can be seen to suspend, given its ways out. `isWritten` tells the author's points from a rewrite's. */
export function exposureOfEnd(
  file: FileModel,
  region: Region,
  departures: readonly Departure[],
  isWritten: (point: Point) => boolean = () => true,
): Exposure | undefined {
  const onward = (point: Point): readonly Point[] => (endsProcess(file, point) ? [] : successorsOf(file, point));
  const unsuspended = new Set(
    pointsFrom(region, region.points.slice(0, 1), (point) => (suspends(point) ? [] : onward(point))),
  );
  const resumed = new Set(pointsFrom(region, region.points.filter(suspends), onward));
  for (const { failed, from, following } of departures) {
    const runsThrough = !failed && from.some((point) => unsuspended.has(point) && !suspends(point));
    if (runsThrough && [...following].some((point) => hasEffect(file, point))) return { kind: "new-path" };
    const last = runUpTo(file, region.graph, from, (point) => suspends(point) || !resumed.has(point));
    // A write that throws has not happened.
    const isUndone = (point: Point): boolean =>
      failed && isWrite(file, point) && !point.next.some((next) => last.has(next));
    const before = accessesAt(
      file,
      [...last].filter((point) => resumed.has(point) && !suspends(point) && isWritten(point) && !isUndone(point)),
    );
    const after = before.length > 0 ? accessesAt(file, following) : [];
    const clash = findClash(before, after) ?? findClash(after, before);
    if (clash) return { kind: "split", state: clash.path.join(".") };
  }
  return undefined;
}

function departuresOf(file: FileModel, region: Region): Departure[] {
  const reached = pointsFrom(region, region.points.slice(0, 1), (point) =>
    endsProcess(file, point) ? [] : successorsOf(file, point),
  );
  const ways = new Map<Point, { failed: boolean; from: Point[] }>();
  for (const point of reached.filter((each) => !endsProcess(file, each))) {
    for (const next of successorsOf(file, point).filter((each) => !region.has(each))) {
      if (!ways.get(next)?.from.push(point)) ways.set(next, { failed: next === point.onThrow, from: [point] });
    }
  }
  return [...ways].map(([next, way]) => ({ ...way, following: runFrom(file, [next]) }));
}

/** What the conditions among some points depend on, through constants too. */
function testedAt(file: FileModel, points: Iterable<Point>): Access[] {
  const tests = [...points].flatMap(({ kind, node }) =>
    kind === "branch" ? [node.type === "SwitchCase" ? node.parent.discriminant : node] : [],
  );
  const used = search(
    tests.flatMap((test) => pointsIn(file, [test])),
    ({ node }) => {
      const variable = variableOf(file, node);
      const values = variable?.references.flatMap(({ writeExpr }) => writeExpr ?? []) ?? [];
      return values
        .filter((value) => ownerOf(file, value) === ownerOf(file, node))
        .flatMap((value) => pointsIn(file, [value]));
    },
  );
  // `const { busy } = state` reads a member too.
  const taken = [...used].flatMap(({ node }): Access[] => {
    const property = variableOf(file, node)?.identifiers[0]?.parent;
    const declarator = property?.type === "Property" ? property.parent.parent : undefined;
    if (property?.type !== "Property" || declarator?.type !== "VariableDeclarator" || !declarator.init) return [];
    const owner = objectAccess(file, declarator.init, false);
    return [{ ...owner, path: [...owner.path, keyOf(property) ?? "*"] }];
  });
  return [...accessesAt(file, used), ...taken];
}

/** What is thrown before the first await reaches the handler a tick later, and another call may get in first. */
function exposureOfHandler(file: FileModel, region: Region, departures: readonly Departure[]): Exposure | undefined {
  const early = new Set(
    [...runFrom(file, region.points.slice(0, 1))].filter((point) => region.has(point) && !suspends(point)),
  );
  const late = departures.filter(({ failed, from }) => failed && from.some((point) => early.has(point)));
  const writes = accessesAt(
    file,
    late.flatMap(({ following }) => [...following]),
  ).filter(({ writes, others }) => writes && others === "write");
  const clash =
    writes.length > 0
      ? findClash(writes, testedAt(file, runUpTo(file, region.graph, [...early], suspends)))
      : undefined;
  return clash && { kind: "late-handler", state: clash.path.join(".") };
}

/** For code that moves into an awaited closure, which is async unless the wrapper does the one await in its place. */
export function exposureOf(file: FileModel, nodes: readonly Node[], isAsync: boolean): Exposure | undefined {
  for (const region of regionsOf(file, nodes)) {
    const departures = departuresOf(file, region);
    const found =
      (isAsync ? exposureOfEnd(file, region, departures) : undefined) ?? exposureOfHandler(file, region, departures);
    if (found) return found;
  }
  return undefined;
}
