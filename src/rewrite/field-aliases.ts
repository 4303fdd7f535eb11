import type { TSESTree } from "@typescript-eslint/types";
import { cached, keyOf, type TryCatch } from "../analysis/ast.js";
import { commentsIn } from "../analysis/comments.js";
import { steadyFieldsIn } from "../analysis/fields.js";
import { isNarrowedBefore } from "../analysis/narrowing.js";
import { textOf } from "../analysis/source.js";
import type { Draft, FileContext } from "./draft.js";
import { replace } from "./edits.js";
import type { Lines } from "./lines.js";
import { capitalized } from "./words.js";

function aliasFor(draft: Draft, first: TSESTree.MemberExpression, uses: readonly TSESTree.MemberExpression[]): string {
  const word = keyOf(first)?.replace(/^[#_]+/, "") ?? "";
  const name = draft.names.invent([word, `current${capitalized(word)}`]);
  if (name === undefined || uses.some(({ range }) => commentsIn(draft.source, range).length > 0)) draft.fail("unfit");
  for (const { range, parent } of uses) {
    const isShorthand = parent.type === "Property" && keyOf(parent) === name && parent.range[1] === range[1];
    draft.text.edits.push(replace(isShorthand ? parent.range : range, name ?? word));
  }
  return `const ${name} = ${textOf(draft.source, first).replace(/\s+/g, "")}${draft.style.semicolon}`;
}

const narrowedFieldsOf = cached((file: FileContext) =>
  cached((site: TryCatch) =>
    steadyFieldsIn(file, site).filter(([use]) => use && isNarrowedBefore(file.source, use, site)),
  ),
);

/**
 * `const socket = this.socket;` above the guard: a constant stays narrowed in a closure, and a field does not.
 * Only after the compiler has refused the site without it. That shows that `this.socket` has been read on every path
 * here, so that reading it again cannot throw.
 */
export function aliasNarrowedFields(draft: Draft): Lines {
  const { file, site } = draft;
  if (!file.isTypeScript || !file.options.types?.verified) return [];
  const narrowed = narrowedFieldsOf(file)(site.node);
  if (narrowed.length === 0 || !draft.tries("field-aliases")) return [];
  return narrowed.flatMap((uses) => (uses[0] ? aliasFor(draft, uses[0], uses) : []));
}
