// Compares a file before and after, knowing nothing of the shapes that changed it.
import type { FileModel } from "../model/file.js";
import { isWrapperClosure } from "../model/flow/wrappers.js";
import {
  ancestorsOf,
  contains,
  endOf,
  forEachChild,
  isActivation,
  nodesAt,
  startOf,
  withoutEmpty,
  type Node,
  type Range,
} from "../parse/ast.js";
import { componentScripts, separateMarkup } from "../parse/components.js";
import { isClosed } from "../parse/outline/outline.js";
import { ParseError, type Parser } from "../parse/parser.js";
import { demandBody, type Source } from "../parse/source.js";
import { findBindingFault, findNewFreeName, findTopLevelCapture } from "./bindings.js";
import { findBrokenNeighbour, findStrayChange } from "./bounds.js";
import { findCommentFault } from "./comments.js";
import { faultAt, offsetAfter, type Change, type Comparison, type Fault } from "./comparison.js";
import { importsHelpers } from "./events.js";
import { Traces } from "./traces.js";

/** A file as the model sees it, with the text that it was read from. */
export interface Original {
  readonly text: string;
  readonly file: FileModel;
  readonly parser: Parser;
}

function holdsChange(node: Node, { before: [start, end] }: Change): boolean {
  return startOf(node) < start && end <= endOf(node);
}

/** The outermost functions that were changed. What is only inserted at the top level is judged without the rest of it. */
function changedOwners(file: FileModel, changes: readonly Change[]): Node[] {
  const owners = new Set<Node>();
  for (const change of changes) {
    const isOwner = (node: Node): boolean =>
      isActivation(node) && holdsChange(node, change) && !isWrapperClosure(file, node);
    const owner = nodesAt(file.program, change.before[0]).slice(1).findLast(isOwner);
    if (owner || change.before[0] < change.before[1]) owners.add(owner ?? file.program);
  }
  return [...owners].filter((owner) => !ancestorsOf(owner).some((outer) => owners.has(outer)));
}

/** Where the bodies that lie apart from every change now stand. They need not be parsed again. */
function untouchedBodies(
  { program, text }: FileModel,
  owners: readonly Node[],
  changes: readonly Change[],
): [Range[], Range[]] {
  const [old, now]: [Range[], Range[]] = [[], []];
  const visit = (node: Node): void => {
    if (owners.includes(node)) return;
    const [start, last] = [offsetAfter(changes, startOf(node)), offsetAfter(changes, endOf(node) - 1)];
    const isUntouched =
      start !== undefined &&
      last === start + endOf(node) - 1 - startOf(node) &&
      !owners.some((owner) => contains(node, owner));
    if (!isUntouched || !isClosed(node, text)) return forEachChild(node, visit);
    old.push(node.range);
    now.push([start, start + endOf(node) - startOf(node)]);
  };
  visit(program);
  return [old.sort(([a], [b]) => a - b), now.sort(([a], [b]) => a - b)];
}

function counterpartOf({ after, changes }: Comparison, owner: Node): Node | undefined {
  if (owner.type === "Program") return after.program;
  const start = offsetAfter(changes, startOf(owner)) ?? -1;
  return nodesAt(after.program, start).find((node) => node.type === owner.type && startOf(node) === start);
}

function findAddedStatement({ before, after }: Comparison): Fault | undefined {
  const count = (file: FileModel): number =>
    withoutEmpty(file.program.body).filter((each) => !importsHelpers(file, each)).length;
  return count(before) === count(after)
    ? undefined
    : { check: "order", message: "The top level gains a statement.", offset: 0 };
}

function findFaultInOwners(comparison: Comparison, owners: readonly Node[]): Fault | undefined {
  const traces = new Traces(comparison);
  for (const owner of owners) {
    demandBody(comparison.before, owner);
    const now = counterpartOf(comparison, owner);
    if (!now) return faultAt("syntax", comparison.before, owner, "has lost its bounds");
    comparison.matches.clear();
    const fault =
      findNewFreeName(comparison, owner, now) ??
      traces.compare(owner, now) ??
      findBindingFault(comparison) ??
      findCommentFault(comparison, owner, now);
    if (fault) return fault;
  }
  return undefined;
}

/** The original may have early errors of its own. */
function parseIfSound(
  { file, parser }: Original,
  oldBodies: readonly Range[],
  code: string,
  bodies: readonly Range[],
): Source | undefined {
  try {
    const parsed = parser.parseWithout(code, bodies);
    const { earlyErrors } = parsed;
    return earlyErrors === 0 || earlyErrors <= parser.parseWithout(file.text, oldBodies).earlyErrors
      ? parsed
      : undefined;
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

/** The first reason not to put `text` in the original's place. Lines end in LF in both. */
export function verify(original: Original, text: string, changes: readonly Change[]): Fault | undefined {
  const before = original.file;
  const offset = changes[0]?.before[0] ?? 0;
  const stray = findStrayChange(original.text, text, changes);
  if (stray) return stray;
  const scripts = before.facts.scripts && componentScripts(before.facts.filename, text);
  const { code, markup } = separateMarkup(text, scripts);
  if (markup.join("\0") !== (before.markup ?? []).join("\0"))
    return { check: "syntax", message: "An edit leaves its script block.", offset };

  const owners = changedOwners(before, changes);
  const [oldBodies, newBodies] = untouchedBodies(before, owners, changes);
  const parsed = parseIfSound(original, oldBodies, code, newBodies);
  if (!parsed) return { check: "syntax", message: "The output does not parse.", offset };
  const after = { ...parsed, markup, facts: { ...before.facts, scripts }, helperNames: before.helperNames };
  const comparison: Comparison = { before, after, changes, matches: new Map() };
  return (
    findBrokenNeighbour(comparison) ??
    (owners.includes(before.program) ? undefined : findAddedStatement(comparison)) ??
    findTopLevelCapture(comparison) ??
    findFaultInOwners(comparison, owners)
  );
}
