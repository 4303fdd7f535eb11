import { existsSync } from "node:fs";
import type { TSESLint } from "@typescript-eslint/utils";
import { cached, startOf, type TryCatch } from "../analysis/ast.js";
import { enclosingSite } from "../analysis/kinds.js";
import { rewriteOptionsFor } from "../project/rewrite-options.js";
import { ParseError, type Edit, type RewriteOptions } from "../rewrite/api.js";
import { convert, type Conversion, type ConvertOptions } from "../rewrite/convert.js";
import { parserFor } from "./host-parser.js";

type Context = Pick<
  TSESLint.RuleContext<string, []>,
  "cwd" | "filename" | "languageOptions" | "settings" | "sourceCode"
>;

/** What the engine can do about one site. */
export interface Remedy {
  readonly fix?: readonly Edit[];
  /** Why there is no fix. */
  readonly why?: string;
  /** A rewrite that behaves the same, but whose types nobody has checked. */
  readonly uncheckedFix?: readonly Edit[];
}

function optionsFor({ filename, sourceCode, settings, cwd, languageOptions }: Context): RewriteOptions {
  const options = rewriteOptionsFor(filename, sourceCode.text, { values: settings["tryaway"], cwd });
  // "module" is ESLint's default, so for a real file the package knows better.
  if (languageOptions.sourceType === "commonjs") return { ...options, packageType: "commonjs" };
  if (languageOptions.sourceType === "script") return { ...options, packageType: undefined };
  return existsSync(options.filename) ? options : { ...options, packageType: "module" };
}

function nestOf(site: TryCatch): TryCatch[] {
  const outer = enclosingSite(site);
  return outer ? [site, ...nestOf(outer)] : [site];
}

const partsBySite = cached(
  ({ parts }: Conversion) => new Map(parts.flatMap((part) => part.sites.map((id) => [id, part] as const))),
);

/** The edits that convert a site, or else the try around it, which takes it out of the nest. */
function editsFor(conversion: Conversion, sites: readonly TryCatch[]): Edit[] | undefined {
  const part = sites.map((site) => partsBySite(conversion).get(startOf(site))).find(Boolean);
  return part && [...conversion.importsFor([part]), part.edit];
}

/** The engine's answers for one file. The file is converted once for all its sites, so that their names agree. */
export class Migration {
  readonly #conversions = new Map<string, Conversion | ParseError>();

  constructor(
    private readonly context: Context,
    private readonly selected: ReadonlySet<number>,
  ) {}

  #convert(mode: "safe" | "unchecked" | "flat"): Conversion | ParseError {
    let conversion = this.#conversions.get(mode);
    if (conversion) return conversion;
    const base = optionsFor(this.context);
    const options: ConvertOptions = {
      ...base,
      types: mode === "safe" ? base.types : { catchType: "unknown", checkJs: false, ...base.types, verified: true },
      trustInnerHandlers: mode === "flat",
      selects: (id) => this.selected.has(id),
    };
    try {
      conversion = convert(this.context.sourceCode.text, options, parserFor(this.context, options));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      conversion = error;
    }
    this.#conversions.set(mode, conversion);
    return conversion;
  }

  /** With `asNest`, converting a try around the site counts too. */
  remedyFor(site: TryCatch, asNest: boolean): Remedy {
    const safe = this.#convert("safe");
    if (safe instanceof ParseError) return { why: `tryaway cannot parse this file: ${safe.message}` };
    const sites = asNest ? nestOf(site) : [site];
    const outcome = safe.outcomes.get(startOf(site));
    const skipped = outcome && "reason" in outcome ? outcome : undefined;
    const fix = skipped?.reason === "ignored" ? undefined : editsFor(safe, sites);
    if (fix || skipped?.reason !== "type-risk") return { fix, why: skipped?.message };
    const unchecked = this.#convert("unchecked");
    return {
      why: skipped.message,
      uncheckedFix: unchecked instanceof ParseError ? undefined : editsFor(unchecked, sites),
    };
  }

  /** A flatter nest, in which what an inner handler throws no longer reaches the outer one. */
  flatterFor(site: TryCatch): readonly Edit[] | undefined {
    const [flat, faithful] = [this.#convert("flat"), this.#convert("unchecked")].map((conversion) =>
      conversion instanceof ParseError ? undefined : editsFor(conversion, [site]),
    );
    return flat?.at(-1)?.text === faithful?.at(-1)?.text ? undefined : flat;
  }
}
