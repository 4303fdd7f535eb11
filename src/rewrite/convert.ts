import { startOf, type TryCatch } from "../analysis/ast.js";
import { isOfKind } from "../analysis/kinds.js";
import { moduleFormatOf } from "../analysis/module-format.js";
import { indexSource, type Source } from "../analysis/source.js";
import { scopeAt } from "../analysis/variables.js";
import { languageOf, type Parser } from "../parse/parser.js";
import type { Edit, Helper, ModuleFormat, RewriteOptions, Shape, Span } from "./api.js";
import { scriptsOf } from "./component.js";
import type { FileContext } from "./draft.js";
import { applyEdits, shiftBy, type Shift } from "./edits.js";
import { bindRuntime } from "./imports.js";
import { inLineEndsOf, withoutLoneReturns } from "./line-ends.js";
import { applyPlans, choosePlans, type Applied, type Pending } from "./pass.js";
import { skip, type Plan, type Skip } from "./plan.js";
import { mergeRegions, type Region } from "./regions.js";

/** Edits of the original text that convert some sites, and stand without the other parts. */
export interface Part {
  readonly edit: Edit;
  readonly sites: readonly number[];
  readonly helpers: readonly Helper[];
}

export interface Converted {
  readonly shape: Shape;
  /** In the text that has all parts applied and no import added. */
  readonly output: Span;
}

export interface Conversion {
  /** By site id. */
  readonly outcomes: ReadonlyMap<number, Converted | Skip>;
  readonly parts: readonly Part[];
  readonly format?: ModuleFormat;
  /** The edits that import what some of the parts need. */
  importsFor(parts: readonly Part[]): Edit[];
  /** Whether the original text still parses with these edits. Each part was checked, but not its import. */
  isSound(edits: readonly Edit[]): boolean;
}

export interface ConvertOptions extends RewriteOptions {
  /** Narrows the sites further, by id. */
  readonly selects?: (id: number) => boolean;
  /** See `ThrowContext`. */
  readonly trustInnerHandlers?: boolean;
}

function unusedCharacter(text: string): string {
  let code = 0xe000;
  while (text.includes(String.fromCharCode(code))) code++;
  return String.fromCharCode(code);
}

function selectedSites(source: Source, { only, selects }: ConvertOptions): number[] {
  const isWanted = (site: TryCatch): boolean =>
    !only || only.some((kind) => isOfKind(kind, site, scopeAt(source, site.block)));
  return source.sites.filter((site) => isWanted(site) && (selects?.(startOf(site)) ?? true)).map(startOf);
}

function hullOf({ replacement, outerEdits }: Plan): Span {
  const edits = [replacement, ...outerEdits];
  return { start: Math.min(...edits.map(({ start }) => start)), end: Math.max(...edits.map(({ end }) => end)) };
}

/** Parses a changed text again. The source may have early errors of its own. */
function addsNoError(parser: Parser, { text, hidden = [] }: Source, changed: string, shift: Shift): boolean {
  const errors = parser.countErrors(
    changed,
    hidden.map(({ range: [start, end] }) => [shift(start, "end"), shift(end, "start")]),
  );
  return (
    errors === 0 ||
    errors <=
      parser.countErrors(
        text,
        hidden.map(({ range }) => range),
      )
  );
}

/** Applies the plans, leaving out any whose result would not parse. */
function applyChecked(
  parser: Parser,
  { source, mark }: FileContext,
  plans: Map<number, Plan>,
  pending: Pending,
): Applied & { broken: number[] } {
  const apply = (some: ReadonlyMap<number, Plan>): Applied => applyPlans(source.text, some, pending, mark);
  const parses = ({ text, shift }: Applied): boolean => addsNoError(parser, source, text, shift);
  const applied = apply(plans);
  if (parses(applied)) return { ...applied, broken: [] };
  const sound = new Map<number, Plan>();
  for (const [id, plan] of plans) if (!parses(apply(sound.set(id, plan)))) sound.delete(id);
  return { ...apply(sound), broken: [...plans.keys()].filter((id) => !sound.has(id)) };
}

/** Converts in passes, from the outside in, parsing again after each, until no site is left that could be. */
export function convert(text: string, options: ConvertOptions, parser: Parser): Conversion {
  const { code, markupWords } = scriptsOf(withoutLoneReturns(text), options);
  const original = { ...indexSource(code, parser.parse(code)), plainValues: options.types?.plainValues };
  const ids = selectedSites(original, options);
  const format = ids.length > 0 ? moduleFormatOf(original, options) : undefined;
  if (!format)
    return {
      outcomes: new Map(ids.map((id) => [id, skip("classic-script")])),
      parts: [],
      importsFor: () => [],
      isSound: () => true,
    };

  const isTypeScript = languageOf(options).startsWith("ts");
  const hasPragma = (name: string): boolean => new RegExp(`^\\s*(?://|/\\*+)\\s*@ts-${name}\\b`, "m").test(code);
  const shared = {
    options,
    markupWords,
    isTypeScript,
    isTyped: (isTypeScript || options.types?.checkJs === true || hasPragma("check")) && !hasPragma("nocheck"),
    isStrict:
      format === "esm" || original.program.body.some((node) => "directive" in node && node.directive === "use strict"),
    runtime: bindRuntime(original, format, options.runtime(format), markupWords),
    assumeSafe: options.assumeSafe ?? [],
    trustInnerHandlers: options.trustInnerHandlers ?? false,
    mark: unusedCharacter(text),
  };
  const outcomes = new Map<number, Converted | Skip>();
  let pending: Pending = new Map(ids.map((id) => [id, id]));
  let regions: Region[] = [];
  let current = code;

  while (pending.size > 0) {
    const source = current === code ? original : indexSource(current, parser.parse(current));
    const file: FileContext = { ...shared, source, claims: new Map() };
    const { plans, skips, worthRetrying } = choosePlans(file, pending);
    skips.forEach((skipped, id) => outcomes.set(id, skipped));
    if (plans.size === 0) break;

    const applied = applyChecked(parser, file, plans, pending);
    const { shift, broken } = applied;
    const moved = ({ start, end }: Span): Span => ({ start: shift(start, "start"), end: shift(end, "end") });
    for (const id of broken) {
      plans.delete(id);
      outcomes.set(id, skip("unsafe-output"));
    }
    for (const [id, outcome] of outcomes) {
      if ("output" in outcome) outcomes.set(id, { ...outcome, output: moved(outcome.output) });
    }
    plans.forEach(({ shape, replacement }, id) => outcomes.set(id, { shape, output: moved(replacement) }));
    const changes = [...plans].map(([id, plan]) => ({ ...hullOf(plan), sites: [id], helpers: [...plan.helpers] }));
    regions = mergeRegions(regions, changes, shift);
    current = applied.text;

    const isSettled = (id: number): boolean => broken.includes(id) || (skips.has(id) && !worthRetrying.has(id));
    pending = new Map([...applied.pending].filter(([, id]) => !isSettled(id)));
  }

  const parts = regions.map(({ start, end, original: span, sites, helpers }) => ({
    edit: inLineEndsOf(text, { ...span, text: current.slice(start, end) }),
    sites,
    helpers,
  }));
  const importsFor = (some: readonly Part[]): Edit[] => {
    const script = options.scripts?.spans.find(({ start, end }) =>
      some.some(({ edit }) => start <= edit.start && edit.end <= end),
    );
    return shared.runtime
      .importEdits(new Set(some.flatMap(({ helpers }) => helpers)), script)
      .map((edit) => inLineEndsOf(text, edit));
  };
  const isSound = (edits: readonly Edit[]): boolean =>
    addsNoError(parser, original, applyEdits(code, edits), shiftBy(edits));
  return { outcomes, parts, importsFor, isSound, format: parts.length > 0 ? format : undefined };
}
