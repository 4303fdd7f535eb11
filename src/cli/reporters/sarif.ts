import { pathToFileURL } from "node:url";
import type { Location, Log, Message, ReportingDescriptor, Result } from "sarif";
import { SKIP_MESSAGES } from "../../rewrites/reasons.js";
import type { Report } from "../report.js";
import { VERSION } from "../version.js";
import { annotationBase, annotationOf } from "./annotations.js";
import { shownPath } from "./messages.js";

const BASE_ID = "SRCROOT";

const RULES: ReportingDescriptor[] = Object.entries({
  convertible: "A try/catch that can be an [error, data] tuple.",
  converted: "A try/catch that was converted.",
  ...SKIP_MESSAGES,
}).map(([id, text]) => ({ id, shortDescription: { text } }));

/** In SARIF, `[text](target)` is a link. */
function plainMessage(text: string): Message {
  return { text: text.replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]") };
}

function locationOf(base: string, file: string, position?: { line: number; column: number }): Location {
  const uri = shownPath(base, file).split("/").map(encodeURIComponent).join("/");
  const region = position && { startLine: position.line, startColumn: position.column };
  return { physicalLocation: { artifactLocation: { uri, uriBaseId: BASE_ID }, region } };
}

export function sarifLog(report: Report): Log {
  const base = annotationBase(report);
  const results = report.sites.map((site): Result => {
    const { rule, message, isActionable } = annotationOf(site, report);
    const locations = [locationOf(base, site.file, site)];
    return { ruleId: rule, level: isActionable ? "warning" : "note", message: plainMessage(message), locations };
  });
  const toolExecutionNotifications = report.errors.map(({ file, position, detail }) => ({
    level: "error" as const,
    message: plainMessage(detail),
    locations: [locationOf(base, file, position)],
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "tryaway", version: VERSION, rules: RULES } },
        originalUriBaseIds: { [BASE_ID]: { uri: pathToFileURL(`${base}/`).href } },
        columnKind: "utf16CodeUnits",
        invocations: [{ executionSuccessful: report.errors.length === 0, toolExecutionNotifications }],
        results,
      },
    ],
  };
}
