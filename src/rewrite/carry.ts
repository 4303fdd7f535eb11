import type { TSESTree } from "@typescript-eslint/types";
import { pathOf, startOf, withoutCasts, type Node } from "../analysis/ast.js";
import {
  contextUseOf,
  expectedReturnOf,
  isNullishType,
  membersOf,
  returnsObjectLiteralBesides,
  strongestUse,
  type ContextUse,
} from "../analysis/contextual-types.js";
import { onOneLine, textOf } from "../analysis/source.js";
import { mayBeThenable } from "../analysis/values.js";
import { usesOf, type Variable } from "../analysis/variables.js";
import type { Draft } from "./draft.js";

// A closure hides the type that was expected of a value. These functions pick the type argument that restores it.

type TypeNode = TSESTree.TypeNode;

export function isCarriable({ source }: Draft, type: TypeNode): boolean {
  return onOneLine(source.text, ...type.range) && !/\/[/*]/.test(textOf(source, type));
}

function asMember({ source }: Draft, type: TypeNode): string {
  return /^TS(?:Function|Constructor|Conditional)Type$/.test(type.type)
    ? `(${textOf(source, type)})`
    : textOf(source, type);
}

/** A type argument that is not sure to be needed is first left out; the compiler, where it is asked, decides. */
function wantsCarrying(draft: Draft, use: ContextUse): boolean {
  return use === "always" ? !draft.tries("apart") : use === "maybe" && draft.tries("full");
}

export interface ReturnedValues {
  readonly values: readonly Node[];
  /** The wrapper awaits what the closure returns. */
  readonly awaited: boolean;
  /** The value is only a part of what is returned. */
  readonly wrapped?: boolean;
  /** The values leave inside an object, under this key. */
  readonly key?: string;
  readonly mayBeAbsent?: boolean;
}

/** Whether the function's inferred return type is the same when the values reach `return` through a variable. */
function infersAlike({ source, site: { owner } }: Draft, values: readonly Node[]): boolean {
  return values.every((value) => {
    const node = withoutCasts(value);
    if (node.type === "ObjectExpression") return !owner || !returnsObjectLiteralBesides(owner, values);
    if (node.type === "Literal") return typeof node.value === "boolean" || node.raw === "null";
    return (
      node.type === "ArrayExpression" || /Call|New|Await/.test(node.type) || contextUseOf(source, value) === "never"
    );
  });
}

export function carryForReturn(
  draft: Draft,
  { values, awaited, wrapped, key, mayBeAbsent }: ReturnedValues,
): string | undefined {
  const { source, site, file } = draft;
  if (!file.isTyped) return undefined;
  const expected = expectedReturnOf(source, site.owner);
  const use = strongestUse(values.map((value) => contextUseOf(source, value)));
  if (use === "never" || expected.kind === "anything") return undefined;
  if (expected.kind !== "written") {
    draft.riskIf(expected.kind === "inferred" ? !infersAlike(draft, values) : use === "always" || expected.declared);
    return undefined;
  }
  const { type } = expected;
  if (type.type === "TSVoidKeyword" && use === "maybe") return undefined;
  // A box's type is long, so it is written only where the compiler, or the lack of one, calls for it.
  if (wrapped || !isCarriable(draft, type) || !(key ? draft.tries("full") : wantsCarrying(draft, use))) {
    draft.riskIf(true);
    return undefined;
  }
  const text = textOf(source, type);
  if (key) {
    const { padding } = draft.style;
    return `{${padding}${key}: ${asMember(draft, type)} | PromiseLike<${text}>${padding}}${mayBeAbsent ? " | undefined" : ""}`;
  }
  const passesPromise = site.owner?.async && !awaited && values.some((value) => mayBeThenable(source, value));
  const lacksUndefined = mayBeAbsent && !membersOf(source, type).some((member) => /Undefined|Void/.test(member.type));
  const more = [...(passesPromise ? [`PromiseLike<${text}>`] : []), ...(lacksUndefined ? ["undefined"] : [])];
  return more.length > 0 ? [asMember(draft, type), ...more].join(" | ") : text;
}

export function annotationOf(variable: Variable): TypeNode | undefined {
  return variable.identifiers[0]?.typeAnnotation?.typeAnnotation;
}

function withoutNullish(draft: Draft, type: TypeNode): string {
  const members = type.type === "TSUnionType" ? type.types.filter((member) => !isNullishType(member)) : [];
  if (members.length === 0) return textOf(draft.source, type);
  return members
    .map((member) => (members.length > 1 ? asMember(draft, member) : textOf(draft.source, member)))
    .join(" | ");
}

/**
 * For a value that is then assigned to something of type `type`. Assigning narrows a union, and carrying the union would
 * undo that, unless the value is about to meet `null` or `undefined` anyway (`rejoinsNullish`).
 */
export function carryForAssignment(
  draft: Draft,
  type: TypeNode | undefined,
  value: Node,
  rejoinsNullish = false,
): string | undefined {
  const { source } = draft;
  const use = draft.file.isTyped ? contextUseOf(source, value) : "never";
  if (use === "never" || !type || /^TS(?:Any|Unknown)Keyword$/.test(type.type)) return undefined;
  if (!isCarriable(draft, type) || !(wantsCarrying(draft, use) || draft.tries("kept"))) {
    draft.riskIf(true);
    return undefined;
  }
  const members = membersOf(source, type);
  const isWhole =
    members.length === 1 || (rejoinsNullish && members.filter((member) => !isNullishType(member)).length === 1);
  draft.riskIf(!isWhole);
  return isWhole || draft.tries("kept") ? textOf(source, type) : withoutNullish(draft, type);
}

/** `if (!user)`, `user?.name`, `user ?? guest`: the author expects that it may be missing. */
function isNextTestedForNull(variable: Variable, after: number): boolean {
  const use = usesOf(variable).find(({ identifier }) => startOf(identifier) >= after)?.identifier;
  const parent = use?.parent;
  switch (parent?.type) {
    case "UnaryExpression":
      return parent.operator === "!";
    case "IfStatement":
    case "ConditionalExpression":
      return parent.test === use;
    case "LogicalExpression":
      return parent.left === use;
    case "MemberExpression":
      return parent.optional;
    case "BinaryExpression":
      return (
        /^[!=]==?$/.test(parent.operator) && (parent.right.type === "Literal" || pathOf(parent.right) === "undefined")
      );
    default:
      return false;
  }
}

/** For a value that becomes the variable itself, whose annotation therefore has no other place to go. */
export function carryForMerge(draft: Draft, variable: Variable, type: TypeNode, value: Node): string {
  const members = membersOf(draft.source, type);
  const hasOneKind = members.filter((member) => !isNullishType(member)).length <= 1;
  const staysWhole = members.length === 1 || (hasOneKind && isNextTestedForNull(variable, value.range[1]));
  draft.riskIf(!staysWhole);
  return staysWhole || draft.tries("full") ? textOf(draft.source, type) : withoutNullish(draft, type);
}
