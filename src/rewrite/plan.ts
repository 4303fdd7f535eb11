import type { Node, TryCatch } from "../analysis/ast.js";
import { siteBarrier } from "../analysis/barriers.js";
import type { Scope } from "../analysis/variables.js";
import type { Edit, Helper, Refusal, Shape } from "./api.js";
import { removalEdits } from "./declarations.js";
import { Draft, siteOf, type Failure, type FileContext, type Site, type Typing, type Variant } from "./draft.js";
import { inOrder, overlap } from "./edits.js";
import { aliasNarrowedFields } from "./field-aliases.js";
import { layoutsOf, type Layout } from "./layouts.js";
import { place } from "./placement.js";
import { SKIP_MESSAGES, type SkipReason } from "./reasons.js";

export interface Plan {
  readonly shape: Shape;
  /** Replaces the try statement. The sites inside it are marked, as `Excerpts` describes. */
  readonly replacement: Edit;
  readonly outerEdits: readonly Edit[];
  readonly locks: readonly Node[];
  readonly helpers: ReadonlySet<Helper>;
  readonly declares: { readonly names: ReadonlySet<string>; readonly scope: Scope | undefined };
  readonly risksTypes: boolean;
  readonly guardedCode: string;
}

export interface Skip {
  readonly reason: SkipReason;
  readonly message: string;
}

export function skip(reason: SkipReason, detail?: string): Skip {
  return { reason, message: detail ? `${SKIP_MESSAGES[reason]} The compiler says: ${detail}` : SKIP_MESSAGES[reason] };
}

const TYPINGS: readonly Typing[] = ["light", "full", "apart", "kept"];

/** Removing two neighbouring declarations can claim the blank line between them twice. */
function withoutOverlaps(edits: readonly Edit[]): Edit[] {
  const merged: Edit[] = [];
  for (const edit of inOrder(edits)) {
    const previous = merged.at(-1);
    merged.push(
      previous && overlap(previous, edit)
        ? { ...edit, start: previous.end, end: Math.max(previous.end, edit.end) }
        : edit,
    );
  }
  return merged;
}

function attempt(draft: Draft, layout: Layout): Plan | Failure {
  draft.riskIf(draft.file.isTypeScript && draft.file.runtime.format === "commonjs");
  const lines = [...aliasNarrowedFields(draft), ...layout.write(draft)];
  if (draft.failure) return draft.failure;
  const placed = place(draft, lines);
  draft.outerEdits.push(...removalEdits(draft));
  // A declaration on the try's own line is removed with the space that the replacement also claims.
  const start = Math.max(
    placed.start,
    ...draft.outerEdits.filter((edit) => edit.start < placed.start).map(({ end }) => end),
  );
  if (draft.outerEdits.some((edit) => overlap(edit, { ...placed, start })) || start > placed.end)
    draft.fail("unsafe-output");
  return (
    draft.failure ?? {
      shape: layout.shape,
      replacement: { ...placed, start },
      outerEdits: withoutOverlaps(draft.outerEdits),
      locks: draft.locks,
      helpers: draft.helpers,
      declares: { names: draft.names.taken, scope: draft.names.home },
      risksTypes: draft.risksTypes,
      guardedCode: draft.guarded.join("\n"),
    }
  );
}

function variantsFor({ isTyped }: FileContext, { parameter }: Site): Variant[] {
  if (!isTyped) return [["light"]];
  const catchTypes: Variant[] = parameter?.showsItsType ? [[], ["old-catch-type"]] : [[]];
  return TYPINGS.flatMap((typing) => catchTypes.map((catchType): Variant => [typing, ...catchType])).flatMap(
    (variant) => [variant, [...variant, "field-aliases"]],
  );
}

/** Leaves out each variant that differs from an earlier one only in what that one never came to ask. */
function* attemptsAt(file: FileContext, site: Site, layout: Layout): Generator<Plan | Failure> {
  const tried = new Map<Variant, readonly Typing[]>();
  for (const variant of variantsFor(file, site)) {
    const repeats = ([earlier, decisive]: [Variant, readonly Typing[]]): boolean =>
      decisive.every((typing) => earlier.includes(typing) === variant.includes(typing));
    if ([...tried].some(repeats)) continue;
    const draft = new Draft(file, site, variant, false);
    const result = attempt(draft, layout);
    const retry = result === "no-name" && !draft.enclosed ? new Draft(file, site, variant, true) : undefined;
    yield retry ? attempt(retry, layout) : result;
    tried.set(variant, [...draft.decisiveTypings, ...(retry?.decisiveTypings ?? [])]);
  }
}

function* attempts(file: FileContext, site: Site): Generator<Plan | Failure> {
  for (const layout of layoutsOf(file, site)) if (layout) yield* attemptsAt(file, site, layout);
}

/** A lone string at the top of a closure or function would become a directive. */
function holdsLoneString({ body, handler }: Site): boolean {
  return [...body, ...handler].some(
    (statement) =>
      statement.type === "ExpressionStatement" &&
      statement.expression.type === "Literal" &&
      typeof statement.expression.value === "string",
  );
}

/** The best rewrite of a site that is safe and has not been refused, or the reason that there is none. */
export function planSite(file: FileContext, node: TryCatch, refusal: Refusal | undefined): Plan | Skip {
  const barrier = siteBarrier(file.source, node, file.options.serializedElsewhere ?? []);
  if (barrier) return skip(barrier);
  const site = siteOf(file, node);
  if (holdsLoneString(site)) return skip("unsafe-output");

  const refused = new Set<string>();
  const badClosures = new Set<string>();
  let reason: SkipReason = "unsafe-output";
  let isRisky = false;
  for (const result of attempts(file, site)) {
    if (typeof result === "string") {
      if (result !== "unfit" && result !== "no-name") reason = result;
    } else if (result.risksTypes && !file.options.types?.verified) {
      isRisky = true;
    } else if (!refused.has(result.replacement.text) && !badClosures.has(result.guardedCode)) {
      if (!refusal || refused.size >= refusal.count) return result;
      if (refusal.badClosures?.includes(refused.size)) badClosures.add(result.guardedCode);
      refused.add(result.replacement.text);
    }
  }
  if (refusal && refused.size > 0) return skip("type-error", refusal.message);
  return skip(isRisky ? "type-risk" : reason);
}
