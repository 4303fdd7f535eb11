// Check 5: a wrapper that awaits where the author did not is one that no other code can notice.
import type { FileModel } from "../model/file.js";
import { regionsOf, suspends } from "../model/flow/control-flow.js";
import { endsProcess } from "../model/flow/exits.js";
import { mayFail, successorsOf } from "../model/flow/failures.js";
import type { Graph, Point } from "../model/flow/points.js";
import { exposureOfEnd } from "../model/flow/suspensions.js";
import { asWrapper } from "../model/flow/wrappers.js";
import { faultAt, type Fault } from "./comparison.js";
import { advance, spread } from "./cursor.js";

/** `matched` are the points that the author wrote. */
export function findVisibleSuspension(file: FileModel, graph: Graph, matched: ReadonlySet<Point>): Fault | undefined {
  const settles = graph.points.filter(({ kind }) => kind === "settle");
  const added = new Set(settles.map(({ node }) => node));
  for (const settle of settles) if (matched.has(settle)) added.delete(settle.node);
  const isWritten = (point: Point): boolean =>
    point.node.type === "AwaitExpression" ? !added.has(point.node.argument) : matched.has(point) || suspends(point);

  for (const settle of settles.filter(({ node }) => added.has(node))) {
    const {
      node: call,
      next: [succeeded],
      onThrow: failed,
    } = settle;
    const closure = asWrapper(file, call)?.closure;
    const region =
      closure && regionsOf(file, [closure.body]).findLast(({ points }) => (points[0]?.index ?? 0) < settle.index);
    if (!region || !succeeded || !failed) continue;
    const followingOf = (outcome: Point): Set<Point> => {
      const passes = (point: Point): readonly Point[] => {
        if (endsProcess(file, point) || (suspends(point) && point.node !== call.parent)) return [];
        return matched.has(point) || point.kind === "rethrow" ? successorsOf(file, point) : point.next;
      };
      const points = spread(file, advance(file, { outcomes: [] }, [outcome]), passes).map(({ point }) => point);
      return new Set(points.filter((point) => matched.has(point)));
    };
    const returning = region.points.filter(({ next }) =>
      next.some(({ kind, node }) => kind === "exit" && node === closure),
    );
    const throwing = region.points.filter(
      (point) => point.onThrow === failed && isWritten(point) && mayFail(file, point),
    );
    const departures = [
      { failed: false, from: returning, following: followingOf(succeeded) },
      { failed: true, from: throwing, following: followingOf(failed) },
    ];
    const exposure = exposureOfEnd(file, region, departures, isWritten);
    if (exposure) {
      const problem = exposure.state
        ? `suspends between two uses of \`${exposure.state}\``
        : "suspends on a path that did not";
      return faultAt("suspension", file, call, problem);
    }
  }
  return undefined;
}
