import type { ModuleFormat, RewriteOptions } from "../rewrite/api.js";
import type { Parsed, Source } from "./source.js";
import { scopeAt } from "./variables.js";

const COMMONJS_GLOBALS = /^(?:require|module|exports|__dirname|__filename)$/;
const BROWSER_GLOBALS = /^(?:window|document|self|importScripts|chrome|localStorage|navigator|jQuery)$/;

function hasModuleSyntax({ program }: Parsed): boolean {
  return program.body.some(({ type }) => /^(?:Import|Export|TSImportEquals|TSExportAssignment)/.test(type));
}

/** Whether nothing in a hidden body could change what `moduleFormatOf` says. */
export function showsItsFormat(parsed: Parsed): boolean {
  const globals = parsed.scopes.globalScope?.through ?? [];
  return hasModuleSyntax(parsed) || globals.some(({ identifier }) => COMMONJS_GLOBALS.test(identifier.name));
}

/** How the file can import; undefined where it may be a classic script, which cannot. */
export function moduleFormatOf(source: Source, options: RewriteOptions): ModuleFormat | undefined {
  const { filename, packageType } = options;
  if (options.scripts || /\.m[jt]s$/i.test(filename) || hasModuleSyntax(source)) return "esm";
  if (/\.cjs$/i.test(filename)) return "commonjs";
  if (/\.cts$/i.test(filename)) return "esm";

  const globals = scopeAt(source, source.program).through.map(({ identifier }) => identifier);
  // `typeof module` marks a file that is written to load without a module system too.
  const probes = globals.some(
    ({ name, parent }) =>
      /^(?:require|module|exports|define)$/.test(name) &&
      parent.type === "UnaryExpression" &&
      parent.operator === "typeof",
  );
  if (probes) return undefined;
  if (globals.some(({ name }) => COMMONJS_GLOBALS.test(name))) return "commonjs";
  if (globals.some(({ name }) => BROWSER_GLOBALS.test(name))) return undefined;
  if (packageType === "module") return "esm";

  // A TypeScript file with no import or export declares globals, and an import would take them away.
  if (/\.tsx?$/i.test(filename)) return undefined;
  const runsInNode = source.text.startsWith("#!") || globals.some(({ name }) => name === "process");
  return packageType === "commonjs" || runsInNode ? "commonjs" : undefined;
}
