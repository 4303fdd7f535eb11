import type TypeScript from "typescript";
import type { ConvertedSite } from "../../engine/outcomes.js";
import { functionsAround, isWrapperClosure } from "./closures.js";
import { wordsOf, type Finding } from "./diagnostics.js";
import type { Compiler } from "./project.js";

// A type that was inferred must stay as it was. Then no file that depends on this one can break, in any project.

export interface Version {
  readonly program: TypeScript.Program;
  readonly source: TypeScript.SourceFile;
}

function describe(ts: Compiler, checker: TypeScript.TypeChecker, type: TypeScript.Type): string {
  return checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
}

function returnTypeOf(ts: Compiler, { program }: Version, node: TypeScript.SignatureDeclaration): string {
  const checker = program.getTypeChecker();
  const signature = checker.getSignatureFromDeclaration(node);
  return signature ? describe(ts, checker, signature.getReturnType()) : "";
}

/** The types of exported variables, and of the fields of exported classes. */
function exportedTypes(ts: Compiler, { program, source }: Version): Map<string, { type: string; offset: number }> {
  const checker = program.getTypeChecker();
  const types = new Map<string, { type: string; offset: number }>();
  const note = (name: string, symbol: TypeScript.Symbol): void => {
    const declaration = symbol.valueDeclaration;
    if (!declaration || declaration.getSourceFile() !== source) return;
    symbol.members?.forEach((member) => note(`${name}.${member.name}`, member));
    if (!(symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.Property))) return;
    types.set(name, {
      type: describe(ts, checker, checker.getTypeOfSymbolAtLocation(symbol, source)),
      offset: declaration.end,
    });
  };
  const module = checker.getSymbolAtLocation(source);
  for (const symbol of module ? checker.getExportsOfModule(module) : []) {
    note(symbol.name, symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  }
  return types;
}

function change(what: string, before: string, after: string, offset: number): Finding[] {
  const brief = (type: string): string => (type.length > 120 ? `${type.slice(0, 120)}…` : type);
  if (wordsOf(before) === wordsOf(after)) return [];
  return [{ message: `${what} would change from '${brief(before)}' to '${brief(after)}'.`, offset }];
}

export function changedTypes(
  ts: Compiler,
  before: Version,
  after: Version,
  sites: readonly ConvertedSite[],
): Finding[] {
  const pairs = new Map<TypeScript.SignatureDeclaration, TypeScript.SignatureDeclaration | undefined>();
  const ownersOf = ({ source }: Version, offset: number): TypeScript.SignatureDeclaration[] =>
    functionsAround(ts, source, offset).filter((node) => !isWrapperClosure(ts, node));
  for (const { id, output } of sites) {
    const rewritten = ownersOf(after, output.start);
    ownersOf(before, id).forEach((node, depth) => !node.type && pairs.set(node, rewritten[depth]));
  }
  const returns = [...pairs].flatMap(([old, now]) =>
    now
      ? change("An inferred return type", returnTypeOf(ts, before, old), returnTypeOf(ts, after, now), now.end - 1)
      : [],
  );
  // The innermost function names the cause best, and the others may only follow from it.
  if (returns.length > 0) return returns.sort((a, b) => a.offset - b.offset).slice(0, 1);
  const exported = exportedTypes(ts, before);
  return [...exportedTypes(ts, after)].flatMap(([name, { type, offset }]) =>
    change(`The type of '${name}'`, exported.get(name)?.type ?? type, type, offset),
  );
}
