import type { TSESTree } from "@typescript-eslint/types";
import { replaceWithName } from "../../../edit/edits.js";
import { capitalized } from "../../../edit/naming.js";
import { isPlaceholder } from "../../../model/environment/unseen-names.js";
import { steadyFieldsIn } from "../../../model/flow/steady-fields.js";
import { isNarrowedBefore } from "../../../model/types/narrowing.js";
import { commentsIn } from "../../../parse/comments.js";
import { keyOf } from "../../../parse/expressions.js";
import { textOf } from "../../../parse/source.js";
import { Bailout, tries, type Attempt } from "../attempt.js";
import { fragment, stacked, type Fragment } from "../fragment.js";
import type { FileContext, Site } from "../site.js";

function aliasFor({ file, names, style }: Attempt, uses: readonly TSESTree.MemberExpression[]): Fragment {
  const first = uses[0] as TSESTree.MemberExpression;
  const word = keyOf(first)?.replace(/^[#_]+/, "") ?? "";
  const name = names.invent([word, `current${capitalized(word)}`]);
  if (name === undefined || uses.some((use) => commentsIn(file, use.range).length > 0 || isPlaceholder(file, use)))
    throw new Bailout("unfit");
  const declaration = `const ${name} = ${textOf(file, first).replace(/\s+/g, "")}${style.semicolon}`;
  return fragment([declaration], { renames: uses.map((use) => replaceWithName(use, name)) });
}

/**
 * The uses of the fields that a constant could keep narrowed in a closure. Only where the compiler is asked: that it
 * refuses the site without one shows that the field has been read on every path here, so reading it again cannot throw.
 */
export function narrowedFieldsIn(file: FileContext, { node }: Site): TSESTree.MemberExpression[][] {
  if (!file.isTypeScript || !file.facts.types?.verified) return [];
  return steadyFieldsIn(file, node).filter(([use]) => use && isNarrowedBefore(file, use, node));
}

/** `const socket = this.socket;` above the guard. */
export function aliasNarrowedFields(attempt: Attempt): Fragment {
  const fields = tries(attempt, "field-aliases") ? narrowedFieldsIn(attempt.file, attempt.site) : [];
  return stacked(...fields.map((uses) => aliasFor(attempt, uses)));
}
