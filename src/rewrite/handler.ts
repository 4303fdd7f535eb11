import { ancestorsOf, contains, startOf, type Node } from "../analysis/ast.js";
import type { CatchParameter } from "../analysis/catch-parameter.js";
import { textOf } from "../analysis/source.js";
import type { Edit } from "./api.js";
import type { Draft } from "./draft.js";
import { replace } from "./edits.js";
import { between, type Lines } from "./lines.js";
import type { ErrorNames } from "./words.js";

/** The tuple's error, and how the handler gets at it. */
export interface ErrorSlot {
  readonly name: string;
  readonly failed: string;
  readonly succeeded: string;
  /** The declaration that opens the handler, where the slot cannot simply stand for its parameter. */
  readonly binding: Lines;
  /** Point the handler's uses of its parameter at the slot. */
  readonly edits: readonly Edit[];
}

/** How the handler reads the error: as the slot, as `caught(slot)` at its one use, or through a declaration. */
type Access = "direct" | "inline" | "binding";

/** This runtime puts a falsy throw into the slot as it is, so only a comparison with null finds it. */
const KEEPS_FALSY_THROWS = "semola/errors";

/** Replaces a reference, keeping the key of a shorthand property. */
export function replaceReference(identifier: Node, name: string, replacement: string): Edit {
  const isShorthand = identifier.parent?.type === "Property" && identifier.parent.shorthand;
  return replace(identifier.range, isShorthand ? `${name}: ${replacement}` : replacement);
}

function restoresType(draft: Draft, { needsOldType }: CatchParameter): boolean {
  return draft.file.isTyped && (needsOldType === "always" || draft.tries("old-catch-type"));
}

function needsThrownValue(draft: Draft, { uses, testsTheValue, pattern }: CatchParameter): boolean {
  const isUsed = uses.length > 0 || pattern.type !== "Identifier";
  return isUsed && (testsTheValue || draft.file.options.exact === true);
}

/** `new e.Kind()` and `<e.View />` would read differently with a call in the name's place. */
function acceptsCall(use: Node): boolean {
  const isConstructed = ancestorsOf(use).some((node) => node.type === "NewExpression" && contains(node.callee, use));
  return use.type === "Identifier" && !isConstructed && !/^TS(?:TypeQuery|QualifiedName)$/.test(use.parent.type);
}

export function accessOf(draft: Draft): Access {
  const { parameter } = draft.site;
  if (!parameter) return "direct";
  const { pattern, uses, reassigned, needsAny } = parameter;
  if (pattern.type !== "Identifier" || reassigned || !uses.every(acceptsCall)) return "binding";
  if (!needsThrownValue(draft, parameter) && !restoresType(draft, parameter)) return "direct";
  const isAnnotated = draft.file.isTyped && needsAny;
  return uses.length === 1 && !isAnnotated && !parameter.testsTheValue && draft.has("caught") ? "inline" : "binding";
}

function bindingLines(draft: Draft, parameter: CatchParameter, slot: string): Lines {
  const { pattern, reassigned, needsAny } = parameter;
  const { isTyped, isTypeScript } = draft.file;
  const unwraps = needsThrownValue(draft, parameter) || (draft.has("caught") && (isTyped || reassigned));
  const value = unwraps ? `${draft.use("caught")}(${slot})` : slot;
  const type = needsAny ? "any" : unwraps ? undefined : "unknown";
  const nameEnd = pattern.typeAnnotation ? startOf(pattern.typeAnnotation) : pattern.range[1];
  const name = draft.text.node({ range: [startOf(pattern), nameEnd] });
  const keyword = reassigned ? "let" : "const";
  const { semicolon } = draft.style;
  if (isTyped && !isTypeScript && type)
    return between(`${keyword} `, name, ` = /** @type {${type}} */ (${value})${semicolon}`);
  return between(`${keyword} `, name, `${isTypeScript && type ? `: ${type}` : ""} = ${value}${semicolon}`);
}

/** A name such as `_` or `ignored` says that the error is not used, and the check is about to use it. */
function isWorthKeeping(name: string, { uses }: CatchParameter): boolean {
  return uses.length > 0 || /^(?!_).*(?:err|error)$/i.test(name);
}

/** Names the slot: as the author did, after the `step` where one handler serves several, or `plain`ly for a whole block. */
export function openSlot(draft: Draft, { short, long }: ErrorNames, prefer: "author" | "step" | "plain"): ErrorSlot {
  const { parameter } = draft.site;
  const access = accessOf(draft);
  const written = parameter?.pattern.type === "Identifier" ? parameter.pattern.name : undefined;
  const mayKeep =
    prefer !== "step" && access !== "binding" && parameter && written && isWorthKeeping(written, parameter);
  // Where the handler declares its own `error`, one call's name would misname the failure of a whole block.
  const plain =
    access === "binding"
      ? prefer === "plain"
        ? ["error", "failure"]
        : ["error"]
      : prefer === "plain"
        ? ["error"]
        : [];
  // One call's long name would claim too much of a whole block.
  const vague = prefer === "plain" ? ["error", "failure"] : ["error"];
  const others = prefer === "step" ? [...short, ...long, "error"] : [...plain, ...short, ...vague, ...long];
  const name = mayKeep && draft.names.keepIfClear(written) ? written : draft.invent([...others, "failure"], "error");

  if (!draft.has("caught") && draft.file.options.exact) draft.fail("missing-helper");
  draft.riskIf(access === "direct" && parameter?.needsOldType === "maybe");
  const replacement = access === "inline" ? `${draft.use("caught")}(${name})` : name;
  const renames = written !== undefined && access !== "binding" && replacement !== written;
  const comparesWithNull = draft.file.runtime.specifier === KEEPS_FALSY_THROWS;
  return {
    name,
    failed: comparesWithNull ? `${name} !== null` : name,
    succeeded: comparesWithNull ? `${name} === null` : `!${name}`,
    binding: parameter && access === "binding" ? bindingLines(draft, parameter, name) : [],
    edits:
      renames && parameter
        ? parameter.uses.map((use) => replaceReference(use, textOf(draft.source, use), replacement))
        : [],
  };
}
