import type { RewriteOptions } from "./api.js";

// A Vue or Svelte file is parsed with its markup blanked, so that offsets and lines stay as they are.

export interface Scripts {
  readonly code: string;
  readonly markupWords: ReadonlySet<string>;
}

export function scriptsOf(text: string, { scripts }: RewriteOptions): Scripts {
  if (!scripts) return { code: text, markupWords: new Set() };
  const spans = scripts.spans.toSorted((a, b) => a.start - b.start);
  let code = "";
  let markup = "";
  for (const { start, end } of [...spans, { start: text.length, end: text.length }]) {
    const gap = text.slice(code.length, start);
    markup += `${gap} `;
    code += gap.replace(/[^\r\n]/g, " ") + text.slice(start, end);
  }
  // Vue reads `<user-card>` as `UserCard` or `userCard`, and Svelte reads `$user` as `user`.
  const words = [...(markup.match(/\w+/g) ?? []), ...(markup.match(/[\w$]+/g) ?? [])];
  const camelCased = (markup.match(/\w+(?:-\w+)+/g) ?? []).map((word) =>
    word.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()),
  );
  const capitalized = camelCased.map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return { code, markupWords: new Set([...words, ...camelCased, ...capitalized]) };
}
