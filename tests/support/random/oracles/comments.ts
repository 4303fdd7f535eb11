// Each generated comment has a number, and each directive names a word of the line that it stands on.

export const commentsIn = (text) => (text.match(/(?<! on )\bnote\d+\b/g) ?? []).sort();

/** The directives that no longer govern their line. */
export function partedDirectives(text) {
  const lines = text.split("\n");
  const governedLine = {
    "eslint-disable-line": (index) => lines[index],
    "eslint-disable-next-line": (index) => lines[index + 1],
    "@ts-ignore": (index) => lines.slice(index + 1).find((line) => !/^\s*(?:\/\/|$)/.test(line)),
  };
  return lines.flatMap((line, index) =>
    [...line.matchAll(/(\S+) -- note\d+ on (\w+)/g)]
      .filter(([, kind, target]) => !new RegExp(`(?<! on )\\b${target}\\b`).test(governedLine[kind](index)))
      .map(([directive]) => directive),
  );
}
