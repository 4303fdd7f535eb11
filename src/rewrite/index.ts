import { oxcParser, type Parser } from "../parse/parser.js";
import { locate } from "../parse/positions.js";
import type { FileRewrite, RewriteOptions, SiteOutcome } from "./api.js";
import { convert } from "./convert.js";
import { applyEdits } from "./edits.js";
import { withoutLoneReturns } from "./line-ends.js";
import { skip } from "./plan.js";

/** Converts every site of a file that can be. Throws a `ParseError` if the file is not valid. */
export function rewrite(text: string, options: RewriteOptions, parser: Parser = oxcParser(options)): FileRewrite {
  const { outcomes, parts, format, importsFor, isSound } = convert(text, options, parser);
  const imports = importsFor(parts);
  const edits = [...imports, ...parts.map(({ edit }) => edit)];
  const isKept = edits.length === 0 || isSound(edits);
  const positionOf = locate(withoutLoneReturns(text));
  const sites = [...outcomes]
    .sort(([a], [b]) => a - b)
    .map(([id, outcome]): SiteOutcome => {
      const place = { id, ...positionOf(id) };
      if ("reason" in outcome) return { ...place, status: "skipped", ...outcome };
      if (!isKept) return { ...place, status: "skipped", ...skip("unsafe-output") };
      const added = imports.reduce((sum, edit) => sum + (edit.start <= id ? edit.text.length : 0), 0);
      const output = { start: outcome.output.start + added, end: outcome.output.end + added };
      return { ...place, status: "converted", shape: outcome.shape, output };
    });
  return isKept ? { text: applyEdits(text, edits), sites, format } : { text, sites };
}
