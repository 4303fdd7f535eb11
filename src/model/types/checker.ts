// Asks only the parser's own checker: `typescript` is not loaded, and its flag numbers differ between versions.
import type { ParserServicesWithTypeInformation, TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { Node } from "../../parse/ast.js";

export interface Types {
  readonly checker: ts.TypeChecker;
  readonly services: ParserServicesWithTypeInformation;
  /** The names of the types that make `T | Err` a result. */
  readonly errorTypes: readonly string[];
}

export function typesOf(sourceCode: TSESLint.SourceCode, errorTypes: readonly string[]): Types | undefined {
  const services = sourceCode.parserServices as Partial<ParserServicesWithTypeInformation> | undefined;
  if (!services?.program) return undefined;
  const checker = services.program.getTypeChecker();
  return { checker, services: services as ParserServicesWithTypeInformation, errorTypes };
}

/** Undefined for a node that the compiler never saw, such as one in a Vue template. */
export function typeAt({ checker, services }: Types, node: Node): ts.Type | undefined {
  return services.esTreeNodeToTSNodeMap.has(node)
    ? checker.getTypeAtLocation(services.esTreeNodeToTSNodeMap.get(node))
    : undefined;
}

export function partsOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** `null`, `never`, `string` and so on, for a built-in type. */
export function keywordOf(type: ts.Type | undefined): string {
  return type && "intrinsicName" in type ? String(type.intrinsicName) : "";
}

export function isNullishType(type: ts.Type): boolean {
  return ["null", "undefined", "void"].includes(keywordOf(type));
}

export function namesOf(type: ts.Type): string[] {
  return [type.aliasSymbol, type.getSymbol()].flatMap((symbol) => symbol?.getName() ?? []);
}

/** Whether the compiler has ruled out, at this use, the null that the variable was declared with. */
export function isNarrowed(types: Types, declaration: Node, use: Node): boolean {
  const [declared, narrowed] = [declaration, use].map((node) => typeAt(types, node));
  if (!declared || !narrowed || keywordOf(narrowed) === "any") return false;
  return partsOf(declared).some(isNullishType) && !partsOf(narrowed).some(isNullishType);
}

export function isExhaustive(types: Types, { discriminant, cases }: TSESTree.SwitchStatement): boolean {
  const describe = (node: Node | null): string[] => {
    const type = node && typeAt(types, node);
    return type ? partsOf(type).map((part) => (isNullishType(part) ? "" : types.checker.typeToString(part))) : [];
  };
  const covered = new Set(["", ...cases.flatMap(({ test }) => describe(test))]);
  return describe(discriminant).every((part) => covered.has(part));
}
