import type { TSESTree } from "@typescript-eslint/types";
import {
  functionOf,
  startOf,
  statementsIn,
  withoutEmpty,
  type FunctionNode,
  type Node,
  type Statement,
  type TryCatch,
} from "../analysis/ast.js";
import { catchParameterOf, type CatchParameter } from "../analysis/catch-parameter.js";
import { alwaysExits } from "../analysis/exits.js";
import { indentAt, type Source } from "../analysis/source.js";
import type { ThrowContext } from "../analysis/throws.js";
import type { Edit, Helper, RewriteOptions } from "./api.js";
import { Excerpts } from "./excerpts.js";
import type { RuntimeBinding } from "./imports.js";
import { Names, type Claims } from "./names.js";
import type { SkipReason } from "./reasons.js";
import { styleAt, widthOf, type Style } from "./style.js";

/** What all the sites of one pass over a file share. */
export interface FileContext extends ThrowContext {
  readonly options: RewriteOptions;
  readonly runtime: RuntimeBinding;
  readonly isTypeScript: boolean;
  /** TypeScript, or JavaScript that the compiler checks. */
  readonly isTyped: boolean;
  readonly isStrict: boolean;
  /** The words in a component's markup, which can see its top-level variables. */
  readonly markupWords: ReadonlySet<string>;
  readonly claims: Claims;
  /** A character that the file does not hold. */
  readonly mark: string;
}

export interface Site {
  readonly node: TryCatch;
  readonly owner: FunctionNode | undefined;
  readonly body: readonly Statement[];
  readonly handler: readonly Statement[];
  readonly handlerExits: boolean;
  readonly parameter: CatchParameter | undefined;
  readonly style: Style;
}

export function siteOf(file: FileContext, node: TryCatch): Site {
  const handler = withoutEmpty(node.handler.body.body);
  return {
    node,
    owner: functionOf(node),
    body: withoutEmpty(node.block.body),
    handler,
    handlerExits: alwaysExits(handler),
    parameter: catchParameterOf(file.source, node, file.options.types?.catchType === "any"),
    style: styleAt(file.source, node),
  };
}

/**
 * How much is written to keep the types as they were, from the lightest to the most literal:
 * `full` carries each expected type, `apart` annotates the variable instead, `kept` leaves its declaration alone.
 * Beside any of them, `old-catch-type` gives the handler its old parameter type where it only might need it,
 * and `field-aliases` reads narrowed fields into constants.
 */
export type Typing = "light" | "full" | "apart" | "kept" | "old-catch-type" | "field-aliases";

export type Variant = readonly Typing[];

/** `unfit` means that another shape may serve; `no-name`, that a block of its own may. */
export type Failure = SkipReason | "unfit" | "no-name";

/** One attempt at rewriting one site: what it has used up and learnt so far. */
export class Draft {
  readonly source: Source;
  readonly style: Style;
  readonly text: Excerpts;
  readonly names: Names;
  /** Whether the replacement has a block to itself, so that what it declares ends with it. */
  readonly enclosed: boolean;
  readonly helpers = new Set<Helper>();
  /** Edits outside the try statement. */
  readonly outerEdits: Edit[] = [];
  /** Outer declarators that the replacement declares anew. */
  readonly removed: TSESTree.VariableDeclarator[] = [];
  /** Nodes outside the try statement that no other site may touch in this pass. */
  readonly locks: Node[] = [];
  /** The code that it guards. */
  readonly guarded: string[] = [];
  failure: Failure | undefined;
  /** What was asked of the variant before the first doubt about the types; undefined while there is none. */
  #askedBeforeRisk: readonly Typing[] | undefined;
  readonly #asked: Typing[] = [];

  /** `hasOwnBlock` puts the replacement in a block of its own, for want of free names. */
  constructor(
    readonly file: FileContext,
    readonly site: Site,
    private readonly variant: Variant,
    readonly hasOwnBlock: boolean,
  ) {
    const { node } = site;
    const isTopLevel = node.parent.type === "Program";
    const isReserved = (name: string): boolean =>
      file.runtime.localNames.has(name) || (isTopLevel && file.markupWords.has(name));
    this.source = file.source;
    this.style = site.style;
    this.text = new Excerpts(file.source, file.mark);
    this.enclosed = hasOwnBlock || node.finalizer !== null || !statementsIn(node.parent);
    this.names = new Names(file.source, node, this.enclosed, file.claims, isReserved);
  }

  tries(typing: Typing): boolean {
    if (!this.failure) this.#asked.push(typing);
    return this.variant.includes(typing);
  }

  get risksTypes(): boolean {
    return this.#askedBeforeRisk !== undefined;
  }

  /** A variant that agrees with this one on these fares no better. */
  get decisiveTypings(): readonly Typing[] {
    const isDecidedByRisk = !this.failure && !this.file.options.types?.verified;
    return (isDecidedByRisk ? this.#askedBeforeRisk : undefined) ?? this.#asked;
  }

  /** The first failure stands. Writing goes on, and its result is thrown away. */
  fail(failure: Failure): void {
    this.failure ??= failure;
  }

  /** Notes that the types could break; `doubt` is only asked where there are types. */
  riskIf(doubt: boolean | (() => boolean)): void {
    if (this.risksTypes || !this.file.isTyped) return;
    if (typeof doubt === "function" ? doubt() : doubt) this.#askedBeforeRisk = [...this.#asked];
  }

  invent(candidates: readonly string[], last: "error" | "result" = "result"): string {
    const name = this.names.invent(candidates, last);
    if (name === undefined) this.fail("no-name");
    return name ?? "_";
  }

  has(helper: Helper): boolean {
    return this.file.runtime.helpers.includes(helper);
  }

  /** The helper's name in this file. */
  use(helper: Helper): string {
    if (!this.has(helper)) this.fail("missing-helper");
    this.helpers.add(helper);
    return this.file.runtime.nameOf(helper);
  }

  /** Whether a line of the replacement is no longer than its neighbours. */
  fits(line: string): boolean {
    const indent = indentAt(this.source.text, startOf(this.site.node)) + (this.enclosed ? this.style.indentUnit : "");
    return widthOf(indent + line) <= this.style.width;
  }
}
