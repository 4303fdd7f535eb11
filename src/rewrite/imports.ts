import type { TSESTree } from "@typescript-eslint/types";
import { contains, endOf, keyOf, startOf, withoutCasts, type Node, type Statement } from "../analysis/ast.js";
import { commentsAbove } from "../analysis/comments.js";
import { indentAt, lineStartAt, onOneLine, startsLine, textOf, type Source } from "../analysis/source.js";
import { declaredBy, isReassigned, scopeAt, type Variable } from "../analysis/variables.js";
import type { Edit, Helper, ModuleFormat, RuntimeImport, Span } from "./api.js";
import { insert } from "./edits.js";
import { boundaryAfter } from "./excerpts.js";
import { lineEndNear, paddingOf } from "./style.js";
import { capitalized } from "./words.js";

/** How one file reaches the runtime. */
export interface RuntimeBinding extends RuntimeImport {
  readonly format: ModuleFormat;
  readonly localNames: ReadonlySet<string>;
  nameOf(helper: Helper): string;
  /** The edits that import those helpers which the file lacks, into one of its scripts if it has several. */
  importEdits(used: ReadonlySet<Helper>, script?: Span): Edit[];
}

type NamedImport = TSESTree.ImportSpecifier | TSESTree.Property;

function requiredModule(expression: Node | null): string | undefined {
  const node = expression && withoutCasts(expression);
  if (node?.type === "MemberExpression") return requiredModule(node.object);
  if (node?.type !== "CallExpression" || node.callee.type !== "Identifier" || node.callee.name !== "require")
    return undefined;
  const [specifier] = node.arguments;
  return specifier?.type === "Literal" ? String(specifier.value) : undefined;
}

function isImport(statement: Statement, format: ModuleFormat): boolean {
  if (format === "esm") return statement.type === "ImportDeclaration" || statement.type === "TSImportEqualsDeclaration";
  if (statement.type === "ExpressionStatement") return requiredModule(statement.expression) !== undefined;
  return (
    statement.type === "VariableDeclaration" &&
    statement.declarations.every(({ init }) => requiredModule(init) !== undefined)
  );
}

function isDirective(statement: Statement): boolean {
  return statement.type === "ExpressionStatement" && typeof statement.directive === "string";
}

/** The imports that open a script. No other code has run by then, so nothing can call a site too early. */
function leadingImports(statements: readonly Statement[], format: ModuleFormat): Statement[] {
  const code = statements.filter((statement) => !isDirective(statement));
  const end = code.findIndex((statement) => !isImport(statement, format));
  return end < 0 ? code : code.slice(0, end);
}

function namedImportsOf(statement: Statement, specifier: string): NamedImport[] {
  if (statement.type === "ImportDeclaration") {
    if (statement.source.value !== specifier || statement.importKind === "type") return [];
    return statement.specifiers.filter((named) => named.type === "ImportSpecifier");
  }
  if (statement.type !== "VariableDeclaration") return [];
  return statement.declarations.flatMap(({ id, init }) =>
    id.type === "ObjectPattern" && init?.type === "CallExpression" && requiredModule(init) === specifier
      ? id.properties.filter((property) => property.type === "Property")
      : [],
  );
}

function importedName(named: NamedImport): string | undefined {
  if (named.type === "Property") return keyOf(named);
  return named.imported.type === "Identifier" ? named.imported.name : named.imported.value;
}

function variableFor(source: Source, named: NamedImport): Variable | undefined {
  if (named.type === "ImportSpecifier") return named.importKind === "type" ? undefined : declaredBy(source, named)[0];
  return declaredBy(source, named.parent.parent).find(({ identifiers }) => identifiers[0] === named.value);
}

/** How many variables or globals of the file go by a name. */
function bearersOf(source: Source, name: string): number {
  if (!source.text.includes(name)) return 0;
  const isGlobal = scopeAt(source, source.program).through.some(({ identifier }) => identifier.name === name);
  return source.scopes.scopes.filter((scope) => scope.set.get(name)?.defs.length).length + (isGlobal ? 1 : 0);
}

function quoted(source: Source, imports: readonly Statement[], specifier: string): string {
  const quote = imports.map((statement) => /['"]/.exec(textOf(source, statement))?.[0]).find(Boolean) ?? source.quote;
  const escaped = JSON.stringify(specifier).slice(1, -1);
  return quote + (quote === "'" ? escaped.replaceAll("'", "\\'") : escaped) + quote;
}

/** Adds names to an import that is there, each at its place in the alphabet. */
function extendImport({ text }: Source, existing: readonly NamedImport[], additions: readonly string[]): Edit[] {
  const last = existing.at(-1) as NamedImport;
  const ownLines = startsLine(text, startOf(last));
  const separator = ownLines ? `,${lineEndNear(text, startOf(last))}${indentAt(text, startOf(last))}` : ", ";
  return additions.map((addition) => {
    const next = existing.find((named) => (importedName(named) ?? "") > addition);
    return next ? insert(startOf(next), addition + separator) : insert(endOf(last), separator + addition);
  });
}

function addStatement(
  source: Source,
  statements: readonly Statement[],
  imports: readonly Statement[],
  line: string,
): Edit {
  const { text } = source;
  const previous = imports.at(-1);
  if (previous) {
    const offset = boundaryAfter(source, previous);
    const restOfLineIsCode = !/^[ \t]*(?:\r?\n|$)/.test(text.slice(offset, offset + 200));
    const lineBreak = lineEndNear(text, offset) + indentAt(text, startOf(previous));
    return insert(offset, lineBreak + line + (restOfLineIsCode ? lineBreak : ""));
  }
  const first = statements.find((statement) => !isDirective(statement)) as Statement;
  const offset = startOf(commentsAbove(source, first)[0] ?? first);
  const lineEnd = lineEndNear(text, offset);
  const indent = startsLine(text, offset) ? text.slice(lineStartAt(text, offset), offset) : "";
  const guard = /[([`]/.test(text[startOf(first)] ?? "") && !line.endsWith(";") && text[offset - 1] !== ";" ? ";" : "";
  const opensLine = offset > 0 && text[offset - 1] === ";" && onOneLine(text, offset - 1, offset);
  return insert(offset, line + (opensLine && startsLine(text, offset - 1) ? ";" : guard) + lineEnd + lineEnd + indent);
}

export function bindRuntime(
  source: Source,
  format: ModuleFormat,
  runtime: RuntimeImport,
  markupWords: ReadonlySet<string>,
): RuntimeBinding {
  const { body } = source.program;
  const reachable =
    format === "esm" ? body.filter((statement) => isImport(statement, format)) : leadingImports(body, format);
  const existing = reachable.flatMap((statement) => namedImportsOf(statement, runtime.specifier));
  const imported = new Set<Helper>();
  const names = new Map<Helper, string>();
  for (const helper of runtime.helpers) {
    const usable = existing
      .filter((named) => importedName(named) === helper)
      .map((named) => variableFor(source, named))
      .find((variable) => variable && !isReassigned(variable) && bearersOf(source, variable.name) === 1);
    if (usable) imported.add(helper);
    let name = usable?.name ?? helper;
    while (!usable && (bearersOf(source, name) > 0 || markupWords.has(name))) name = `tryaway${capitalized(name)}`;
    names.set(helper, name);
  }
  const nameOf = (helper: Helper): string => names.get(helper) ?? helper;

  function importEdits(used: ReadonlySet<Helper>, script?: Span): Edit[] {
    const additions = [...used]
      .filter((helper) => !imported.has(helper))
      .sort()
      .map((helper) =>
        nameOf(helper) === helper ? helper : `${helper}${format === "esm" ? " as" : ":"} ${nameOf(helper)}`,
      );
    if (additions.length === 0) return [];
    const statements = script
      ? body.filter((statement) => contains({ range: [script.start, script.end] }, statement))
      : body;
    const imports = leadingImports(statements, format);
    const extensible = imports
      .map((statement) => namedImportsOf(statement, runtime.specifier))
      .find(({ length }) => length > 0);
    if (extensible) return extendImport(source, extensible, additions);

    const padding = paddingOf(source);
    const list = `{${padding}${additions.join(", ")}${padding}}`;
    const from = quoted(source, imports, runtime.specifier);
    const line = format === "esm" ? `import ${list} from ${from}` : `const ${list} = require(${from})`;
    return [addStatement(source, statements, imports, line + (source.usesSemicolons ? ";" : ""))];
  }

  return { ...runtime, format, localNames: new Set(names.values()), nameOf, importEdits };
}
