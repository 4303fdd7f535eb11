import { contains, endOf, startOf, type Node, type Statement } from "../parse/ast.js";
import {
  commentsAbove,
  commentsAfter,
  commentsIn,
  coversNextLine,
  isLineDirective,
  nextCodeAt,
} from "../parse/comments.js";
import { rootOf } from "../parse/expressions.js";
import {
  importedName,
  specifierOf,
  type Helper,
  type ModuleFormat,
  type NamedImport,
  type RuntimeImport,
} from "../parse/modules.js";
import { declaredBy, isReassigned, scopeAt, type Variable } from "../parse/scopes.js";
import { textOf, type Source } from "../parse/source.js";
import { indentAt, lineEndAt, lineStartAt, startsLine, type Span } from "../parse/text.js";
import { insert, type Edit } from "./edits.js";
import { boundaryAfter, CONTINUES_LINE } from "./excerpts.js";
import { capitalized } from "./naming.js";
import { fileStyleOf, lineEndNear } from "./style.js";

/** How one file reaches the runtime. */
export interface RuntimeBinding extends RuntimeImport {
  readonly format: ModuleFormat;
  readonly helperNames: ReadonlyMap<string, Helper>;
  nameOf(helper: Helper): string;
  /** The edits that import those helpers which the file lacks, into one of its scripts if it has several. */
  importEdits(used: ReadonlySet<Helper>, script?: Span): Edit[];
}

function requiredModule(expression: Node | null): string | undefined {
  const node = expression ? rootOf(expression) : undefined;
  return node?.type === "CallExpression" ? specifierOf(node) : undefined;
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
  const quote =
    imports.map((statement) => /['"]/.exec(textOf(source, statement))?.[0]).find(Boolean) ?? fileStyleOf(source).quote;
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
  // What follows may be a `;` that belongs to the next line, or a bracket that would continue this one.
  const closedAt = (offset: number): string =>
    !line.endsWith(";") && CONTINUES_LINE.test(text[nextCodeAt(source, offset)] ?? "") ? `${line};` : line;
  const previous = imports.at(-1);
  // A directive that finishes a line is about the next one, so nothing may come between them.
  const above = previous ?? statements.findLast(isDirective);
  if (above && commentsAfter(source, endOf(above)).some((comment) => coversNextLine(source, comment)))
    return insert(
      endOf(above),
      lineEndNear(text, endOf(above)) + indentAt(text, startOf(above)) + closedAt(endOf(above)),
    );
  if (previous) {
    const offset = boundaryAfter(source, previous);
    const restOfLineIsCode = text.slice(offset, lineEndAt(text, offset)).trim() !== "";
    // A directive about the whole line must still cover all of it.
    const nearby = commentsIn(source, [
      lineStartAt(text, Math.max(lineStartAt(text, offset) - 1, 0)),
      lineEndAt(text, offset),
    ]);
    if (restOfLineIsCode && nearby.some((comment) => isLineDirective(source, comment)))
      return insert(offset, ` ${line.replace(/;?$/, ";")}`);
    const lineBreak = lineEndNear(text, offset) + indentAt(text, startOf(previous));
    return insert(offset, lineBreak + closedAt(offset) + (restOfLineIsCode ? lineBreak : ""));
  }
  const first = statements.find((statement) => !isDirective(statement)) as Statement;
  let offset = startOf(commentsAbove(source, first)[0] ?? first);
  if (text[offset - 1] === ";" && startsLine(text, offset - 1)) offset--;
  const gap = lineEndNear(text, offset).repeat(2);
  return startsLine(text, offset)
    ? insert(lineStartAt(text, offset), indentAt(text, offset) + closedAt(offset) + gap)
    : insert(offset, closedAt(offset) + gap);
}

export function bindRuntime(
  source: Source,
  format: ModuleFormat,
  runtime: RuntimeImport,
  isReserved: (name: string) => boolean = () => false,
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
    while (!usable && (bearersOf(source, name) > 0 || isReserved(name))) name = `tryaway${capitalized(name)}`;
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

    const { padding, semicolon } = fileStyleOf(source);
    const list = `{${padding}${additions.join(", ")}${padding}}`;
    const from = quoted(source, imports, runtime.specifier);
    const line = format === "esm" ? `import ${list} from ${from}` : `const ${list} = require(${from})`;
    return [addStatement(source, statements, imports, line + semicolon)];
  }

  return {
    ...runtime,
    format,
    helperNames: new Map(Array.from(names, ([helper, name]) => [name, helper])),
    nameOf,
    importEdits,
  };
}
