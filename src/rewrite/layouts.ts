import { awaitsIn, contains, endOf, isTryCatch, ownNodes, spanning, startOf, type Statement } from "../analysis/ast.js";
import { closureBarrier } from "../analysis/barriers.js";
import { commentsIn } from "../analysis/comments.js";
import { jumpsOutOf } from "../analysis/exits.js";
import { textOf } from "../analysis/source.js";
import { stepOf } from "../analysis/steps.js";
import { canThrow } from "../analysis/throws.js";
import { mayBeThenable } from "../analysis/values.js";
import { outerWritesIn, scopeAt } from "../analysis/variables.js";
import type { Shape } from "./api.js";
import { writeBlock } from "./block.js";
import { keepDeclaredNames } from "./declarations.js";
import type { Draft, FileContext, Site } from "./draft.js";
import type { Lines } from "./lines.js";
import { wouldAwaitValue, writeStage, type Stage } from "./step.js";

/** One way to divide a try block into guarded code and code that cannot throw. */
export interface Layout {
  readonly shape: Shape;
  write(draft: Draft): Lines;
}

/** Beyond these, repeating the handler for each step reads worse than one closure. */
const MAX_STEPS = 3;
const MAX_REPEATED_LINES = 3;

/** Whether the block can be cut before a statement: nothing above the cut may use what is declared below it. */
function canCutAt({ source }: FileContext, site: Site, index: number): boolean {
  const statement = site.body[index];
  if (!statement || index === 0) return true;
  const cut = startOf(statement);
  const disposes = site.body
    .slice(0, index)
    .some((each) => each.type === "VariableDeclaration" && each.kind.endsWith("using"));
  const isUsedAbove = scopeAt(source, site.node.block).variables.some(
    ({ identifiers, references }) =>
      identifiers.some((name) => startOf(name) >= cut) &&
      references.some(({ identifier }) => startOf(identifier) < cut),
  );
  return !disposes && !isUsedAbove;
}

function refuseBarriers(draft: Draft, guarded: readonly Statement[]): void {
  const barrier = closureBarrier(draft.source, guarded, draft.file.options.scripts !== undefined);
  if (barrier) draft.fail(barrier);
}

/** The steps at `indices`, each with its own check. */
function stepsLayout(
  file: FileContext,
  site: Site,
  indices: readonly number[],
  splitLiterals: boolean,
): Layout | undefined {
  const { body } = site;
  const stages: Stage[] = [];
  for (const [position, index] of indices.entries()) {
    const step = stepOf(file, body[index] as Statement, splitLiterals);
    if (!step || !canCutAt(file, site, index) || !canCutAt(file, site, index + 1)) return undefined;
    stages.push({ lead: [], step, rest: body.slice(index + 1, indices[position + 1]), inSequence: indices.length > 1 });
  }
  if (splitLiterals && !stages.some(({ step }) => step.kind === "part" && step.statement.type === "ReturnStatement"))
    return undefined;
  return {
    shape: stages.length > 1 || ownNodes(body).some(isTryCatch) ? "sequence" : "step",
    write(draft: Draft): Lines {
      const before = body.slice(0, indices[0]);
      refuseBarriers(
        draft,
        stages.map(({ step }) => step.statement),
      );
      if (stages.some(({ step }) => wouldAwaitValue(draft, step, []))) draft.fail("unfit");
      keepDeclaredNames(draft, [...before, ...stages.flatMap(({ rest }) => rest)]);
      return [...draft.text.movedStatements(before), ...stages.flatMap((stage) => writeStage(draft, stage))];
    },
  };
}

/** The statements from `start` to `end` in one closure. */
function blockLayout(file: FileContext, site: Site, start: number, end: number): Layout | undefined {
  const { body } = site;
  if (!canCutAt(file, site, start) || !canCutAt(file, site, end)) return undefined;
  const [before, core, rest] = [body.slice(0, start), body.slice(start, end), body.slice(end)];
  return {
    shape: core.length === 1 && core[0]?.type === "ExpressionStatement" ? "step" : "block",
    write(draft: Draft): Lines {
      refuseBarriers(draft, core);
      keepDeclaredNames(draft, [...before, ...rest]);
      return [...draft.text.movedStatements(before), ...writeBlock(draft, core, rest)];
    },
  };
}

function isRepeatable({ source }: FileContext, { handler, handlerExits, node }: Site): boolean {
  const [only, ...others] = handler;
  if (!only || others.length > 0 || !handlerExits) return false;
  const holdsSite = source.sites.some((site) => contains(node.handler, site));
  const isCommented = commentsIn(source, [endOf(node.block), endOf(node.handler)]).length > 0;
  return !holdsSite && !isCommented && textOf(source, only).split("\n").length <= MAX_REPEATED_LINES;
}

/** Steps that each await a value. The last need not await, if its value could not leave an async closure as it is. */
function readsAsSequence(file: FileContext, statements: readonly Statement[]): boolean {
  return statements.every((statement, index) => {
    const step = stepOf(file, statement, false);
    if (!step || step.kind === "run") return false;
    if (awaitsIn([step.value])) return true;
    return index === 1 && statements.length === 2 && step.kind === "return" && mayBeThenable(file.source, step.value);
  });
}

/** Whether the statements before the first that can throw are better off outside the closure. */
function belongsAbove(statements: readonly Statement[]): boolean {
  return jumpsOutOf(statements).length > 0 || ownNodes(statements).some(isTryCatch);
}

/** The same for those after the last. What uses the closure's variables can as well return or assign from inside it. */
function belongsBelow({ source }: FileContext, site: Site, statements: readonly Statement[]): boolean {
  const run = spanning(statements);
  const { variables } = scopeAt(source, site.node.block);
  const usesInner = variables.some(({ references }) => references.some(({ identifier }) => contains(run, identifier)));
  if (!usesInner) return belongsAbove(statements) || outerWritesIn(source, site.node, statements).length > 0;
  return (
    ownNodes(statements).some(isTryCatch) || (belongsAbove(statements) && statements.at(-1)?.type !== "ReturnStatement")
  );
}

/** The layouts worth trying, best first. */
export function* layoutsOf(file: FileContext, site: Site): Generator<Layout | undefined> {
  const { body } = site;
  const throwing = body.flatMap((statement, index) => (canThrow(file, statement) ? [index] : []));
  const start = throwing[0] ?? 0;
  const end = Math.min((throwing.at(-1) ?? 0) + 1, body.length);
  const repeats = throwing.length > 1 && throwing.length <= MAX_STEPS && isRepeatable(file, site);

  const isSequence =
    repeats &&
    readsAsSequence(
      file,
      throwing.map((index) => body[index] as Statement),
    );
  if (throwing.length === 1 || isSequence) {
    yield stepsLayout(file, site, throwing, true);
    yield stepsLayout(file, site, throwing, false);
  }
  const cuts = new Set<string>();
  const block = (first: number, last: number): Layout | undefined => {
    const cut = `${first}-${last}`;
    if (cuts.has(cut)) return undefined;
    cuts.add(cut);
    return blockLayout(file, site, first, last);
  };
  const from = belongsAbove(body.slice(0, start)) ? start : 0;
  yield block(from, belongsBelow(file, site, body.slice(end)) ? end : body.length);
  yield block(from, body.length);
  yield block(start, end);
  if (repeats && !isSequence) yield stepsLayout(file, site, throwing, false);
  yield block(0, body.length);
}
