import type { Helper, Span } from "./api.js";
import { inOrder, type Shift } from "./edits.js";

/** A stretch of the file that has changed, and can be changed without the others. Its span is in the current text. */
export interface Region extends Span {
  readonly original: Span;
  readonly sites: readonly number[];
  readonly helpers: readonly Helper[];
}

export type Change = Omit<Region, "original">;

/** The regions after a pass that made `changes`. Those that touch become one. */
export function mergeRegions(regions: readonly Region[], changes: readonly Change[], shift: Shift): Region[] {
  const groups: (Region | Change)[][] = [];
  let end = -1;
  for (const item of inOrder([...regions, ...changes])) {
    if (item.start > end) groups.push([]);
    groups.at(-1)?.push(item);
    end = Math.max(end, item.end);
  }

  let growth = 0;
  return groups.map((group) => {
    const start = (group[0] as Change).start;
    const groupEnd = group.reduce((furthest, item) => Math.max(furthest, item.end), start);
    const originalStart = start - growth;
    for (const item of group) {
      if ("original" in item) growth += item.end - item.start - (item.original.end - item.original.start);
    }
    return {
      start: shift(start, "start"),
      end: shift(groupEnd, "end"),
      original: { start: originalStart, end: groupEnd - growth },
      sites: group.flatMap(({ sites }) => sites),
      helpers: group.flatMap(({ helpers }) => helpers),
    };
  });
}
