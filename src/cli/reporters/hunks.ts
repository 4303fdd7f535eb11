import type { StructuredPatchHunk } from "diff";
import { diffArrays } from "diff/lib/diff/array.js";

/** Lines `[oldStart, oldEnd)` give way to lines `[newStart, newEnd)`. */
interface Replacement {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

type Lines = readonly string[];

const CONTEXT = 3;
const QUICK_EDIT_LENGTH = 200;

/** Each keeps its line feed, so that a last line without one differs from the same line with one. */
const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** The index of each line that occurs once in a range. */
function uniqueLines(lines: Lines, start: number, end: number): Map<string, number | undefined> {
  const indexes = new Map<string, number | undefined>();
  lines.slice(start, end).forEach((line, offset) => indexes.set(line, indexes.has(line) ? undefined : start + offset));
  return indexes;
}

/** Cuts at the line nearest the middle that both sides have once, or else at the middle: any cut gives a true diff. */
function halves(before: Lines, after: Lines, range: Replacement): Replacement[] {
  const inNew = uniqueLines(after, range.newStart, range.newEnd);
  const middle = (range.oldStart + range.oldEnd) >> 1;
  let [oldCut, newCut] = [middle, (range.newStart + range.newEnd) >> 1];
  let distance = (range.oldEnd - range.oldStart) / 4;
  for (const [line, oldIndex] of uniqueLines(before, range.oldStart, range.oldEnd)) {
    const newIndex = inNew.get(line);
    if (oldIndex === undefined || newIndex === undefined || Math.abs(oldIndex - middle) >= distance) continue;
    [oldCut, newCut, distance] = [oldIndex, newIndex, Math.abs(oldIndex - middle)];
  }
  return [
    { ...range, oldEnd: oldCut, newEnd: newCut },
    { ...range, oldStart: oldCut, newStart: newCut },
  ];
}

/** The library's time grows with the square of the changed lines, so it gets a much-changed file in pieces. */
function replacementsIn(before: Lines, after: Lines, range: Replacement): Replacement[] {
  let { oldStart, newStart } = range;
  if (oldStart === range.oldEnd || newStart === range.newEnd)
    return oldStart === range.oldEnd && newStart === range.newEnd ? [] : [range];
  const options = { maxEditLength: QUICK_EDIT_LENGTH };
  const parts = diffArrays(before.slice(oldStart, range.oldEnd), after.slice(newStart, range.newEnd), options);
  if (!parts) return halves(before, after, range).flatMap((half) => replacementsIn(before, after, half));
  return parts.flatMap(({ added, removed, count }) => {
    const part = {
      oldStart,
      newStart,
      oldEnd: oldStart + (added ? 0 : count),
      newEnd: newStart + (removed ? 0 : count),
    };
    [oldStart, newStart] = [part.oldEnd, part.newEnd];
    return added || removed ? [part] : [];
  });
}

function groupedByContext(replacements: readonly Replacement[]): Replacement[][] {
  const groups: Replacement[][] = [];
  for (const replacement of replacements) {
    const group = groups.at(-1);
    if (group && replacement.oldStart - (group.at(-1)?.oldEnd ?? 0) <= 2 * CONTEXT) group.push(replacement);
    else groups.push([replacement]);
  }
  return groups;
}

function marked(mark: string, lines: Lines): string[] {
  return lines.flatMap((line) =>
    line.endsWith("\n") ? mark + line.slice(0, -1) : [mark + line, "\\ No newline at end of file"],
  );
}

function hunkOf(before: Lines, after: Lines, group: readonly Replacement[]): StructuredPatchHunk {
  const { oldStart = 0, newStart = 0 } = group[0] ?? {};
  const lead = Math.min(CONTEXT, oldStart);
  const body = group.flatMap((part, index) => [
    ...marked("-", before.slice(part.oldStart, part.oldEnd)),
    ...marked("+", after.slice(part.newStart, part.newEnd)),
    ...marked(" ", before.slice(part.oldEnd, group[index + 1]?.oldStart ?? part.oldEnd + CONTEXT)),
  ]);
  const lines = [...marked(" ", before.slice(oldStart - lead, oldStart)), ...body];
  const countOf = (mark: string): number => lines.filter((line) => line[0] === " " || line[0] === mark).length;
  return {
    oldStart: oldStart - lead + 1,
    oldLines: countOf("-"),
    newStart: newStart - lead + 1,
    newLines: countOf("+"),
    lines,
  };
}

export function hunksBetween(oldText: string, newText: string): StructuredPatchHunk[] {
  const [before, after] = [linesOf(oldText), linesOf(newText)];
  const whole = { oldStart: 0, oldEnd: before.length, newStart: 0, newEnd: after.length };
  return groupedByContext(replacementsIn(before, after, whole)).map((group) => hunkOf(before, after, group));
}
