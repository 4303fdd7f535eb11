import type { SkipReason } from "./reasons.js";

export type Helper = "caught" | "mightThrow" | "mightThrowSync" | "safeWrap";

export type ModuleFormat = "esm" | "commonjs";

export type Shape = "step" | "sequence" | "block";

/** `nested-try` is a whole nest: the inner statements and the one around them. */
export type SiteKind = "nested-try" | "escaping-let";

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly text: string;
}

export interface RuntimeImport {
  readonly specifier: string;
  /** The helpers that the module exports. */
  readonly helpers: readonly Helper[];
}

export interface TypeOptions {
  /** True when the compiler will check the output, so that a shape whose types are in doubt may be tried. */
  readonly verified: boolean;
  /** The type of a catch parameter that has no annotation. */
  readonly catchType: "unknown" | "any";
  /** Whether the compiler checks JavaScript files here. */
  readonly checkJs: boolean;
  /** As `start,end`, the expressions and destructured names whose types show that they are no thenables. */
  readonly plainValues?: ReadonlySet<string>;
}

/** The compiler turned down the first `count` shapes of a site, the first of them with `message`. */
export interface Refusal {
  readonly count: number;
  readonly message: string;
  /** Which of them failed for the code in their closures, so that no shape with the same closures is worth a try. */
  readonly badClosures?: readonly number[];
}

export interface RewriteOptions {
  /** Its extension picks the syntax. The file is never opened. */
  readonly filename: string;
  /** Where a file of this format imports the helpers from. */
  readonly runtime: (format: ModuleFormat) => RuntimeImport;
  /** The `type` of the nearest package.json: decides for a file that neither imports nor exports. */
  readonly packageType?: "module" | "commonjs";
  readonly exact?: boolean;
  /** Calls that never throw, as dotted names; `*` stands for one part: `logger.*`. */
  readonly assumeSafe?: readonly string[];
  /** Names that other files import and turn into text: a top-level function of such a name runs elsewhere. */
  readonly serializedElsewhere?: readonly string[];
  /** Leaves out, and does not list, the sites of other kinds. */
  readonly only?: readonly SiteKind[];
  readonly types?: TypeOptions;
  /** By site id. */
  readonly refusals?: ReadonlyMap<number, Refusal>;
  /** For a Vue or Svelte component: its script blocks' contents, the one that the others can see first. */
  readonly scripts?: { readonly language: "js" | "jsx" | "ts" | "tsx"; readonly spans: readonly Span[] };
}

interface SiteBase {
  /** The offset of `try` in the original text. */
  readonly id: number;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
}

export interface ConvertedSite extends SiteBase {
  readonly status: "converted";
  readonly shape: Shape;
  /** Where its replacement stands in the new text. */
  readonly output: Span;
}

export interface SkippedSite extends SiteBase {
  readonly status: "skipped";
  readonly reason: SkipReason;
  readonly message: string;
}

export type SiteOutcome = ConvertedSite | SkippedSite;

export interface FileRewrite {
  readonly text: string;
  /** In source order. */
  readonly sites: readonly SiteOutcome[];
  /** The format in which the new text imports the runtime; absent when nothing was converted. */
  readonly format?: ModuleFormat;
}

/** The input is not valid in its language. */
export class ParseError extends Error {
  constructor(
    message: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(message);
    this.name = "ParseError";
  }
}
