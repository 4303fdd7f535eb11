import type { FileRewrite, RewriteOptions, SiteOutcome } from "./api.js";
import { convert } from "./convert.js";
import { applyEdits } from "./edits.js";
import { oxcParser, type Parser } from "../parse/parser.js";
import { locate } from "../parse/positions.js";

/** Converts every site of a file that can be. Throws a `ParseError` if the file is not valid. */
export function rewrite(text: string, options: RewriteOptions, parser: Parser = oxcParser(options)): FileRewrite {
  const { outcomes, parts, format, importsFor } = convert(text, options, parser);
  const imports = importsFor(parts);
  const positionOf = locate(text);
  const sites = [...outcomes]
    .sort(([a], [b]) => a - b)
    .map(([id, outcome]): SiteOutcome => {
      const place = { id, ...positionOf(id) };
      if ("reason" in outcome) return { ...place, status: "skipped", ...outcome };
      const added = imports.reduce((sum, edit) => sum + (edit.start <= id ? edit.text.length : 0), 0);
      const output = { start: outcome.output.start + added, end: outcome.output.end + added };
      return { ...place, status: "converted", shape: outcome.shape, output };
    });
  return { text: applyEdits(text, [...imports, ...parts.map(({ edit }) => edit)]), sites, format };
}
