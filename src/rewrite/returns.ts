import {
  awaitsIn,
  endOf,
  nextStatement,
  ownNodes,
  startingIn,
  startOf,
  type Node,
  type Statement,
} from "../analysis/ast.js";
import { commentsIn, rangeWithCasts } from "../analysis/comments.js";
import { allowsNoValue } from "../analysis/contextual-types.js";
import { alwaysExits, endsFunction, isSameAsFinishing, literalReturnAfter, type Jump } from "../analysis/exits.js";
import { indentAt, onOneLine, startsLine, textOf } from "../analysis/source.js";
import { takesItsName } from "../analysis/steps.js";
import { mayBeThenable, presenceOf, type Presence } from "../analysis/values.js";
import { variableOf } from "../analysis/variables.js";
import type { Edit } from "./api.js";
import { carryForReturn } from "./carry.js";
import { handlerComments, isSilent } from "./check.js";
import type { Draft } from "./draft.js";
import { insert, replace } from "./edits.js";
import { boundaryAfter, visibleEndOf } from "./excerpts.js";
import type { ErrorSlot } from "./handler.js";
import { between, braced, type Lines } from "./lines.js";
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

function asReturn(draft: Draft, jump: Jump, value = ""): Edit {
  const end = visibleEndOf(draft.source, jump);
  return replace([startOf(jump), end], `return${value}${draft.source.text[end - 1] === ";" ? ";" : ""}`);
}

/** For jumps that only skip the rest of the statements: in a closure, that is `return`. */
export function skippingOutflow(draft: Draft, jumps: readonly Jump[]): Outflow {
  return { edits: jumps.map((jump) => asReturn(draft, jump)) };
}

function boxEdits(draft: Draft, value: Node, key: string): Edit[] {
  const { source, style, text } = draft;
  const range = rangeWithCasts(source, value);
  const [start, end] = range;
  const [open, close] = value.type === "SequenceExpression" ? ["(", ")"] : ["", ""];
  const hasFixedLines = startingIn(source.multilineLiterals, range).length > 0;
  if (!onOneLine(source.text, start, end) && !hasFixedLines) {
    const member = between(`${key}: ${open}`, text.node({ range }), close + style.trailingComma);
    return [replace(range, braced(style, "", member).join(`\n${indentAt(source.text, start)}`))];
  }
  const isShorthand = textOf(source, { range }) === key;
  return [
    insert(start, `{${style.padding}${isShorthand ? "" : `${key}: `}${open}`),
    insert(end, `${close}${style.padding}}`),
  ];
}

function isNamedInHandler({ source, site }: Draft, name: string): boolean {
  return textOf(source, site.node.handler)
    .split(/[^\w$]+/)
    .includes(name);
}

function allowsOptionalChaining({ file, source }: Draft): boolean {
  return file.isTypeScript || /[\w)\]]\?\.[a-z_$([]/i.test(source.text);
}

/** The name of the one variable that is returned, if that is all. */
function returnedName({ source }: Draft, [only, ...others]: readonly Node[]): string | undefined {
  const isVariable = only?.type === "Identifier" && others.length === 0 && variableOf(source, only) !== undefined;
  return isVariable && !["then", "__proto__"].includes(only.name) ? only.name : undefined;
}

function keyFor(draft: Draft, values: readonly Node[]): string {
  const [best] = values.length === 1 && values[0]?.type === "MemberExpression" ? valueNamesFor(values[0]) : [];
  return returnedName(draft, values) ?? (best && !["result", "then"].includes(best) ? best : "value");
}

function nameFor(draft: Draft, values: readonly Node[], boxed: boolean): string {
  const own = boxed ? undefined : returnedName(draft, values);
  if (own && !isNamedInHandler(draft, own) && draft.names.keep(own)) return own;
  return draft.invent([...(boxed || values.length > 1 ? ["result", "outcome"] : []), ...valueNamesFor(values[0])]);
}

/** The jumps of a closure. `skips` have no value, and do the same as running off its end. */
interface Returns {
  readonly core: readonly Statement[];
  readonly values: readonly Node[];
  readonly skips: readonly Jump[];
  readonly runsOff: boolean;
  readonly awaited: boolean;
  /** An async closure would await one of the values, so they all leave inside objects. */
  readonly boxed: boolean;
}

/** Makes each path that has no value return `value`; with none, those paths are left to return nothing. */
function endings(
  draft: Draft,
  { core, skips, runsOff }: Returns,
  value: string | undefined,
): Pick<Outflow, "edits" | "last"> {
  const addsLast = runsOff && value !== undefined;
  // The compiler may know that a switch covers every case.
  draft.riskIf(addsLast && ownNodes(core.slice(-1)).some(({ type }) => type === "SwitchStatement"));
  return {
    edits: skips.map((jump) => asReturn(draft, jump, value ? ` ${value}` : "")),
    last: addsLast ? [`return ${value}${draft.style.semicolon}`] : [],
  };
}

/** The function returns whatever the closure did, and `otherwise` where the closure had no value. */
function handingOn(draft: Draft, returns: Returns, otherwise?: Node): Outflow {
  const { source, site, file, style } = draft;
  const { values, awaited, boxed } = returns;
  const key = keyFor(draft, values);
  const mayBeAbsent = !otherwise && (returns.runsOff || returns.skips.length > 0);
  // `noImplicitReturns` spares a function that returns `void`, but not a closure that returns it in a box or undeclared.
  const isDeclaredVoid = allowsNoValue(source, site.owner);
  const spellsAbsence = mayBeAbsent && file.isTyped && (isDeclaredVoid || boxed);
  draft.riskIf(mayBeAbsent && !isDeclaredVoid && boxed && Boolean(site.owner?.returnType));
  const literal = otherwise && textOf(source, otherwise);
  const missing = literal && boxed ? `{${style.padding}${key}: ${literal}${style.padding}}` : literal;
  const { edits, last } = endings(draft, returns, missing ?? (spellsAbsence ? "undefined" : undefined));

  const receive = (slot: ErrorSlot): Receipt => {
    const all = otherwise ? [...values, otherwise] : values;
    const typeArgument = carryForReturn(draft, {
      values: all,
      awaited,
      key: boxed ? key : undefined,
      mayBeAbsent: spellsAbsence,
    });
    const name = nameFor(draft, values, boxed);
    const optional = allowsOptionalChaining(draft) ? `${name}?.${key}` : `${name} && ${name}.${key}`;
    const value = !boxed ? name : mayBeAbsent ? optional : `${name}.${key}`;
    const check = returnChoice(draft, slot, value);
    return check
      ? { name, typeArgument, check }
      : { name, typeArgument, success: [`return ${value}${style.semicolon}`] };
  };
  return {
    edits: [...edits, ...(boxed ? values.flatMap((value) => boxEdits(draft, value, key)) : [])],
    last,
    exits: true,
    receive,
  };
}

/** No value is `undefined`, so the function returns if there is one, and otherwise goes on. */
function returningIfPresent(draft: Draft, returns: Returns, presences: readonly Presence[]): Outflow {
  const receive = (slot: ErrorSlot): Receipt => {
    const typeArgument = carryForReturn(draft, { ...returns, mayBeAbsent: true });
    const name = nameFor(draft, returns.values, false);
    const test = presences.includes("defined") ? `${name} !== undefined` : name;
    const line = (condition: string): string => `if (${condition}) return ${name}${draft.style.semicolon}`;
    return isSilent(draft)
      ? { name, typeArgument, check: [line(`${slot.succeeded} && ${test}`), ...handlerComments(draft)] }
      : { name, typeArgument, success: [line(test)] };
  };
  return { ...endings(draft, returns, draft.file.isTyped ? "undefined" : undefined), exits: false, receive };
}

/** Takes over the `return null` that follows the try. If the handler exits too, nothing would reach that any more. */
function takeFollowingReturn(draft: Draft, last: Statement): Node | undefined {
  const { source, site } = draft;
  const statement = literalReturnAfter(last);
  if (!statement?.argument || !site.handlerExits) return statement?.argument ?? undefined;
  const range = [endOf(site.node), boundaryAfter(source, statement)] as const;
  const standsAlone = nextStatement(site.node) === statement && startsLine(source.text, startOf(statement));
  if (!standsAlone || site.node.finalizer || commentsIn(source, range).length > 0) return undefined;
  draft.outerEdits.push(replace(range, ""));
  return statement.argument;
}

/** For statements that return values. Undefined where the caller could only tell by a sentinel whether they did. */
export function returningOutflow(
  draft: Draft,
  core: readonly Statement[],
  jumps: readonly Jump[],
): Outflow | undefined {
  const { source } = draft;
  const last = core.at(-1) as Statement;
  const values = jumps.flatMap((jump) => (jump.type === "ReturnStatement" && jump.argument) || []);
  const skips = jumps.filter((jump) => jump.type !== "ReturnStatement" || !jump.argument);
  const runsOff = !alwaysExits(core);
  const awaited = awaitsIn(core);
  const boxed = awaited && values.some((value) => mayBeThenable(source, value));
  const returns: Returns = { core, values, skips, runsOff, awaited, boxed };
  const isBareReturn = ({ type }: Jump): boolean => type === "ReturnStatement";
  const alwaysReturns = (!runsOff && skips.every(isBareReturn)) || endsFunction(last);
  if (!skips.every((jump) => isSameAsFinishing(jump, last) || (alwaysReturns && isBareReturn(jump)))) return undefined;
  if (boxed && values.some(takesItsName)) return undefined;

  if (values.length === 0) {
    const receive = (): Receipt => ({ name: "", success: [`return${draft.style.semicolon}`] });
    return alwaysReturns ? { ...skippingOutflow(draft, skips), exits: true, receive } : undefined;
  }
  if (alwaysReturns) return handingOn(draft, returns);
  const presences = values.map((value) => presenceOf(source, value));
  if (!boxed && !presences.includes("unknown")) return returningIfPresent(draft, returns, presences);
  const otherwise = takeFollowingReturn(draft, last);
  return otherwise && handingOn(draft, returns, otherwise);
}
