import type { TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { isNullishType, keywordOf, namesOf, partsOf, typeAt, type Types } from "../types/checker.js";
import { promised, tuple, type Layout, type Shape } from "./shape.js";

/** One position of a union of tuples. */
interface Slot {
  /** For each tuple of the union, the types that it can hold there. */
  readonly options: readonly (readonly ts.Type[])[];
  readonly filled: readonly ts.Type[];
  readonly mayBeEmpty: boolean;
  readonly likeness: number;
}

/** How much a type looks like an error. */
const LIKENESS = { none: 0, possible: 1, likely: 2, certain: 3 } as const;

const ERROR_NAME = /(?:^(?:err|error|exception|failure)|Err|Error|Exception|Failure)s?$/;
const TAGS = ["type", "code", "kind", "_tag", "tag", "status", "statusCode", "reason", "issues"];

function likenessOf(checker: ts.TypeChecker, type: ts.Type): number {
  const apparent = checker.getApparentType(type);
  const has = (property: string): boolean => !!checker.getPropertyOfType(apparent, property);
  if (has("message") && has("stack")) return LIKENESS.certain;
  if (namesOf(type).some((name) => ERROR_NAME.test(name))) return LIKENESS.likely;
  if (has("message") && (has("type") || has("code"))) return LIKENESS.likely;
  if (checker.isArrayType(type)) {
    const element = type.getNumberIndexType();
    return element && !checker.isArrayType(element) ? Math.min(likenessOf(checker, element), 1) : LIKENESS.none;
  }
  const isOpen = ["unknown", "any", "string"].includes(keywordOf(type)) || type.isLiteral();
  const isBare = type.isTypeParameter() || checker.typeToString(type) === "{}";
  return isOpen || isBare || has("message") || TAGS.some(has) ? LIKENESS.possible : LIKENESS.none;
}

function hasErrorLabel(type: ts.TypeReference, index: number): boolean {
  const label = (type.target as ts.TupleType).labeledElementDeclarations?.[index]?.name;
  return !!label && "text" in label && ERROR_NAME.test(label.text);
}

function slotAt(checker: ts.TypeChecker, tuples: readonly ts.TypeReference[], index: number): Slot {
  const elements = tuples.map((type) => checker.getTypeArguments(type)[index]);
  const options = elements.map((type) => (type && keywordOf(type) !== "never" ? partsOf(type) : []));
  const filled = options.flat().filter((type) => !isNullishType(type));
  const isNamed =
    tuples.some((type) => hasErrorLabel(type, index)) ||
    elements.some((type) => type?.isUnion() && namesOf(type).some((name) => ERROR_NAME.test(name)));
  const likeness = Math.max(isNamed ? LIKENESS.likely : 0, ...filled.map((type) => likenessOf(checker, type)));
  const mayBeEmpty = options.some((types) => !types.length || types.some(isNullishType));
  return { options, filled, mayBeEmpty, likeness: filled.length ? likeness : LIKENESS.none };
}

function isEmptyIn(slot: Slot, member: number): boolean {
  return !!slot.options[member]?.every(isNullishType);
}

function isSetter(type: ts.Type): boolean {
  return type.getCallSignatures().length > 0;
}

function isFlag(type: ts.Type): boolean {
  return ["true", "false"].includes(keywordOf(type));
}

function isErrorFirst(first: Slot, second: Slot): boolean {
  if (first.options.every((_, member) => isEmptyIn(first, member) || isEmptyIn(second, member))) {
    return first.likeness >= (first.mayBeEmpty ? LIKENESS.possible : LIKENESS.likely);
  }
  // `[Error | null, setter]` is a state, and `[Error | undefined, found]` a lookup.
  const isPair = !second.mayBeEmpty && second.filled.every((type) => isSetter(type) || isFlag(type));
  return first.mayBeEmpty && first.likeness >= LIKENESS.likely && !isPair;
}

function isErrorLast(first: Slot, second: Slot): boolean {
  const holdsData = first.filled.length > 0 || first.options.flat().some((type) => keywordOf(type) === "void");
  if (!second.mayBeEmpty || !holdsData || second.likeness <= first.likeness) return false;
  return second.likeness >= LIKENESS.likely;
}

function emptyValueOf(data: Slot, error: Slot): Layout["empty"] {
  const onFailure = data.options.filter((_, member) => !isEmptyIn(error, member));
  const keywords = onFailure.flatMap((types) => (types.length ? types.map(keywordOf) : ["undefined"]));
  if (keywords.includes("null") === keywords.includes("undefined")) return "nullish";
  return keywords.includes("null") ? "null" : "undefined";
}

function isShortTuple(checker: ts.TypeChecker, type: ts.Type): type is ts.TypeReference {
  return checker.isTupleType(type) && [1, 2].includes(checker.getTypeArguments(type as ts.TypeReference).length);
}

function tupleShape(checker: ts.TypeChecker, type: ts.Type): Shape | undefined {
  const members = partsOf(type).filter((part) => !isNullishType(part));
  if (!members.length || !members.every((member) => isShortTuple(checker, member))) return undefined;
  const first = slotAt(checker, members, 0);
  const second = slotAt(checker, members, 1);
  const optional = members.length < partsOf(type).length;
  if (isErrorLast(first, second)) return { ...tuple({ errorSlot: 1, empty: emptyValueOf(first, second) }), optional };
  return isErrorFirst(first, second) ? { ...tuple({ empty: emptyValueOf(second, first) }), optional } : undefined;
}

function unionShape({ errorTypes }: Types, type: ts.Type): Shape | undefined {
  const isError = (part: ts.Type): boolean =>
    namesOf(part).some((name) => errorTypes.includes(name)) || !!part.getBaseTypes()?.some(isError);
  return type.isUnion() && type.types.some(isError) ? { kind: "union" } : undefined;
}

/** `entries.find(…)` and `map.get(…)` hand back what was stored; they make no result. */
function isBuiltIn({ checker, services }: Types, call: TSESTree.CallExpression): boolean {
  const declaration = checker.getResolvedSignature(services.esTreeNodeToTSNodeMap.get(call))?.declaration;
  return !!declaration && services.program.isSourceFileDefaultLibrary(declaration.getSourceFile());
}

/** What a call returns, going by its type. */
export function typedShapeOf(types: Types, call: TSESTree.CallExpression): Shape | undefined {
  const type = typeAt(types, call);
  const settled = type && types.checker.getAwaitedType(type);
  const shape = settled && (tupleShape(types.checker, settled) ?? unionShape(types, settled));
  if (!shape || isBuiltIn(types, call)) return undefined;
  return partsOf(type).every((part) => part.getProperty("then")) ? promised(shape) : shape;
}
