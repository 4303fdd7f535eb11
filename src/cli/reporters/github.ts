import type { Report } from "../report.js";
import { printable } from "../terminal.js";
import { annotationBase, annotationOf } from "./annotations.js";
import { shownPath } from "./messages.js";

const escapeData = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
const escapeProperty = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);

function command(level: string, properties: Record<string, string | number | undefined>, message: string): string {
  const given = Object.entries(properties).filter(([, value]) => value !== undefined);
  return `::${level} ${given.map(([name, value]) => `${name}=${escapeProperty(String(value))}`).join(",")}::${escapeData(message)}`;
}

/** Workflow commands, which GitHub Actions shows as annotations. */
export function githubLines(report: Report): string[] {
  const base = annotationBase(report);
  const sites = report.sites.map((site) => {
    const { rule, message, isActionable } = annotationOf(site, report);
    const properties = {
      file: shownPath(base, site.file),
      line: site.line,
      col: site.column,
      title: `tryaway ${rule}`,
    };
    return command(isActionable ? "warning" : "notice", properties, message);
  });
  const errors = report.errors.map(({ file, position, detail }) =>
    command(
      "error",
      { file: shownPath(base, file), line: position?.line, col: position?.column, title: "tryaway" },
      detail,
    ),
  );
  return [...sites, ...errors];
}
