import type { TSESTree } from "@typescript-eslint/types";
import { awaitsIn, endOf, ownNodes, startOf, type Node, type Statement } from "../analysis/ast.js";
import { rangeWithCasts } from "../analysis/comments.js";
import { allowsNoValue } from "../analysis/contextual-types.js";
import { alwaysExits, endsFunction, isSameAsFinishing, type Jump } from "../analysis/exits.js";
import { textOf } from "../analysis/source.js";
import { takesItsName } from "../analysis/steps.js";
import { mayBeThenable, presenceOf } from "../analysis/values.js";
import { variableOf } from "../analysis/variables.js";
import type { Edit } from "./api.js";
import { carryForReturn } from "./carry.js";
import { handlerComments, isSilent } from "./check.js";
import type { Draft } from "./draft.js";
import { insert, replace } from "./edits.js";
import { visibleEndOf } from "./excerpts.js";
import type { ErrorSlot } from "./handler.js";
import type { Lines } from "./lines.js";
import type { Receipt } from "./receive.js";
import { returnChoice } from "./step.js";
import { valueNamesFor } from "./words.js";

// A closure that holds `return`, `break` or `continue`.

/** What leaves a closure, and what the closure needs for that. */
export interface Outflow {
  readonly edits: readonly Edit[];
  /** Lines to put at the closure's end. */
  readonly last?: Lines;
  /** Absent when the tuple's data is not used. */
  readonly receive?: (slot: ErrorSlot) => Receipt;
  readonly exits?: boolean;
}

type ValueReturn = TSESTree.ReturnStatement & { argument: Node };

function asReturn(draft: Draft, jump: Jump, value = ""): Edit {
  const end = visibleEndOf(draft.source, jump);
  return replace([startOf(jump), end], `return${value}${draft.source.text[end - 1] === ";" ? ";" : ""}`);
}

/** For jumps that only skip the rest of the statements: in a closure, that is `return`. */
export function skippingOutflow(draft: Draft, jumps: readonly Jump[]): Outflow {
  return { edits: jumps.map((jump) => asReturn(draft, jump)) };
}

function boxEdits(draft: Draft, value: Node, key: string): Edit[] {
  const { padding } = draft.style;
  const [start, end] = rangeWithCasts(draft.source, value);
  const [open, close] = value.type === "SequenceExpression" ? ["(", ")"] : ["", ""];
  const isShorthand =
    value.type === "Identifier" && value.name === key && start === startOf(value) && end === endOf(value);
  return [insert(start, `{${padding}${isShorthand ? "" : `${key}: `}${open}`), insert(end, `${close}${padding}}`)];
}

function isNamedInHandler({ source, site }: Draft, name: string): boolean {
  return textOf(source, site.node.handler)
    .split(/[^\w$]+/)
    .includes(name);
}

function allowsOptionalChaining({ file, source }: Draft): boolean {
  return file.isTypeScript || /[\w)\]]\?\.[a-z_$([]/i.test(source.text);
}

/** For statements that return values. Undefined where the caller could only tell by a sentinel whether they did. */
export function returningOutflow(
  draft: Draft,
  core: readonly Statement[],
  jumps: readonly Jump[],
): Outflow | undefined {
  const { source, site, file } = draft;
  const { semicolon } = draft.style;
  const last = core.at(-1) as Statement;
  const returns = jumps.filter(
    (jump): jump is ValueReturn => jump.type === "ReturnStatement" && jump.argument !== null,
  );
  const bare = jumps.filter((jump) => !returns.includes(jump as ValueReturn));
  const runsOff = !alwaysExits(core);
  const mayBeAbsent = runsOff || bare.length > 0;
  const values = returns.map(({ argument }) => argument);
  // Either the function returns whatever the closure did, or it goes on when the closure returned nothing.
  const alwaysReturns = (!runsOff && bare.every(({ type }) => type === "ReturnStatement")) || endsFunction(last);
  const isSkip = (jump: Jump): boolean =>
    isSameAsFinishing(jump, last) || (alwaysReturns && jump.type === "ReturnStatement");
  if (!bare.every(isSkip)) return undefined;

  const awaited = awaitsIn(core);
  const boxed = awaited && values.some((value) => mayBeThenable(source, value));
  if (boxed && values.some(takesItsName)) return undefined;
  const presences = values.map((value) => presenceOf(source, value));
  if (!alwaysReturns && (boxed || values.length === 0 || presences.includes("unknown"))) return undefined;
  if (values.length === 0) {
    return {
      edits: bare.map((jump) => asReturn(draft, jump)),
      exits: true,
      receive: () => ({ name: "", success: [`return${semicolon}`] }),
    };
  }

  const [only] = values;
  const returnedName =
    values.length === 1 &&
    only?.type === "Identifier" &&
    !["then", "undefined", "__proto__"].includes(only.name) &&
    variableOf(source, only)
      ? only.name
      : undefined;
  const key =
    returnedName ??
    (values.length === 1 ? valueNamesFor(only).find((word) => word !== "then") : undefined)?.replace(
      /^result$/,
      "value",
    ) ??
    "value";
  // `noImplicitReturns` spares a function that is declared to return nothing, but not the closure inside it.
  const spellsAbsence = file.isTyped && (!alwaysReturns || allowsNoValue(source, site.owner));
  draft.riskIf(runsOff && !spellsAbsence && Boolean(site.owner?.returnType) && boxed);
  draft.riskIf(runsOff && spellsAbsence && ownNodes([last]).some(({ type }) => type === "SwitchStatement"));

  const receive = (slot: ErrorSlot): Receipt => {
    const typeArgument = carryForReturn(draft, {
      values,
      awaited,
      wrapped: boxed,
      mayBeAbsent: mayBeAbsent && spellsAbsence,
    });
    const keepsName =
      !boxed && returnedName !== undefined && !isNamedInHandler(draft, returnedName) && draft.names.keep(returnedName);
    const name = keepsName
      ? returnedName
      : draft.invent([...(boxed || values.length > 1 ? ["result", "outcome"] : []), ...valueNamesFor(only)]);
    if (!alwaysReturns) {
      const test = presences.includes("defined") ? `${name} !== undefined` : name;
      const line = (condition: string): string => `if (${condition}) return ${name}${semicolon}`;
      return isSilent(draft)
        ? { name, typeArgument, check: [line(`${slot.succeeded} && ${test}`), ...handlerComments(draft)] }
        : { name, typeArgument, success: [line(test)] };
    }
    const unboxed = !mayBeAbsent
      ? `${name}.${key}`
      : allowsOptionalChaining(draft)
        ? `${name}?.${key}`
        : `${name} && ${name}.${key}`;
    const value = boxed ? unboxed : name;
    const check = returnChoice(draft, slot, value);
    return check ? { name, typeArgument, check } : { name, typeArgument, success: [`return ${value}${semicolon}`] };
  };
  return {
    edits: [
      ...bare.map((jump) => asReturn(draft, jump, spellsAbsence ? " undefined" : "")),
      ...(boxed ? values.flatMap((value) => boxEdits(draft, value, key)) : []),
    ],
    last: runsOff && spellsAbsence ? [`return undefined${semicolon}`] : [],
    exits: alwaysReturns,
    receive,
  };
}
