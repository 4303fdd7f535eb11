import { functionOf, isCall, ownNodes, type Call, type Node } from "../parse/ast.js";
import { keyOf, lastName, withoutCasts } from "../parse/expressions.js";

export interface ErrorNames {
  readonly short: readonly string[];
  readonly long: readonly string[];
}

/** What well-known calls give back. */
const RESULT_NOUNS = new Map(
  Object.entries({
    access: "accessible",
    arrayBuffer: "buffer",
    blob: "blob",
    decodeURI: "decoded",
    decodeURIComponent: "decoded",
    fetch: "response",
    json: "body",
    lstat: "stats",
    query: "rows",
    readdir: "entries",
    readFile: "contents",
    readlink: "target",
    realpath: "realPath",
    request: "response",
    stat: "stats",
    String: "text",
    stringify: "json",
    text: "text",
    toString: "text",
  }),
);

/** Verbs whose object names the result, as in `loadConfig`, with the word for what they have made. */
const PARTICIPLES = new Map(
  Object.entries({
    build: "built",
    compile: "compiled",
    compute: "computed",
    convert: "converted",
    create: "created",
    decode: "decoded",
    decrypt: "decrypted",
    deserialize: "deserialized",
    encode: "encoded",
    extract: "extracted",
    fetch: "fetched",
    find: "found",
    format: "formatted",
    generate: "generated",
    load: "loaded",
    make: "created",
    normalize: "normalized",
    open: "opened",
    parse: "parsed",
    read: "stored",
    render: "rendered",
    require: "loaded",
    resolve: "resolved",
    serialize: "serialized",
    to: "converted",
    transform: "transformed",
    validate: "validated",
  }),
);

/** Method names that say less than their object does. */
const EMPTY_METHODS = /^(?:call|apply|then|catch|finally|bind|all|allSettled|race|any|from|default|promise)$/;
/** Calls that only take what another call has made, or stand guard before it. */
const HANDS_ON = /^(?:done|cb|callback|next|push|add|set|log|_?debug|assert|throwIf\w+)$/;
const PLAIN_WORDS = /^(?:.|res|ret|result|value|data)$/;
const EMPTY_VERBS = /^(?:get|set|is|has|to|do|on|fn|cb|func|new|try|throw|some|every)$/;

export function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function wordsOf(name: string | undefined): string[] {
  const words = name?.match(/[A-Z]{2,}\d*(?![a-z])|[A-Za-z][a-z]*\d*/g) ?? [];
  return words.filter((word, index) => index === 0 || !/^(?:Sync|Async)$/.test(word));
}

function camelCase(words: readonly string[]): string | undefined {
  const [first, ...rest] = words;
  return first && first.toLowerCase() + rest.map(capitalized).join("");
}

function nameOf(node: Node): string | undefined {
  const inner = withoutCasts(node);
  if (inner.type === "MemberExpression") return keyOf(inner) ?? nameOf(inner.object);
  if (inner.type === "CallExpression") return nameOf(inner.callee);
  return inner.type === "Identifier" ? inner.name : undefined;
}

/** `stat` in `stat(path).isFile()`, but `run` in `getRunner().run()`. */
function startOfChain(call: Call): Call {
  const callee = withoutCasts(call.callee);
  const inner = callee.type === "MemberExpression" ? withoutCasts(callee.object) : undefined;
  return inner?.type === "CallExpression" && !lastName(inner.callee)?.startsWith("get") ? startOfChain(inner) : call;
}

/** The call that a piece of code is about: the first that is awaited, or else its first. */
function mainCallIn(nodes: readonly Node[]): Call | undefined {
  const calls = ownNodes(nodes)
    .filter(isCall)
    .filter((call) => ownerOf(call) !== "Promise");
  const handsOn = (call: Call): boolean => HANDS_ON.test(lastName(call.callee) ?? "");
  const call =
    calls.find(({ parent }) => parent.type === "AwaitExpression") ?? calls.find((each) => !handsOn(each)) ?? calls[0];
  return call && startOfChain(call);
}

function ownerOf(call: Call): string | undefined {
  const callee = withoutCasts(call.callee);
  return callee.type === "MemberExpression" ? nameOf(callee.object) : undefined;
}

function actionOf(call: Call): string[] {
  const name = lastName(call.callee);
  return wordsOf(name === undefined || EMPTY_METHODS.test(name) ? ownerOf(call) : name);
}

function subjectOf(call: Call): string[] {
  const [argument] = call.arguments;
  const text = argument?.type === "Literal" ? argument.value : argument && nameOf(argument);
  return typeof text === "string" && text.length > 1 && text.length <= 20 ? wordsOf(text) : [];
}

function defined(names: readonly (string | undefined | false)[]): string[] {
  return names.filter((name) => typeof name === "string");
}

function errorName(stem: readonly string[]): string | false {
  const repeats = new Set(stem.map((word) => word.toLowerCase())).size < stem.length;
  const isUsable = stem.length > 0 && stem.length <= 4 && !repeats && !stem.some((word) => /^err(?:or)?$/i.test(word));
  return isUsable && `${camelCase(stem)}Error`;
}

/** Names for the error of some code, best first. The short ones read better than plain `error`, the long ones worse. */
export function errorNamesFor(nodes: readonly Node[], valueName: string | undefined): ErrorNames {
  const call = mainCallIn(nodes);
  const action = call ? actionOf(call) : [];
  const verb = call?.type === "CallExpression" && !EMPTY_VERBS.test(action[0] ?? "") ? action.slice(0, 1) : [];
  const subject = call ? subjectOf(call) : [];
  const [argument] = call?.arguments ?? [];
  const isNamedByText =
    argument?.type === "Literal" && /^[a-z]\w+$/.test(String(argument.value)) && !PARTICIPLES.has(verb[0] ?? "");
  const value = wordsOf(valueName && !PLAIN_WORDS.test(valueName) ? valueName : undefined);
  const stems = [
    isNamedByText ? subject : [],
    PARTICIPLES.has(verb[0] ?? "") || action.length === 1 ? verb : [],
    value,
    action.length > 1 ? action : [],
    action[0] === "get" ? action.slice(1) : verb,
  ];
  const longer = [
    subject.length > 0 ? [...action, ...subject] : [],
    call && ownerOf(call) ? [...wordsOf(ownerOf(call)), ...action] : [],
    wordsOf(nodes[0] && functionOf(nodes[0])?.id?.name),
  ];
  return {
    short: defined(stems.filter((stem) => stem.length <= 2).map(errorName)),
    long: defined([...stems, ...longer].map(errorName)),
  };
}

function outermostCall(value: Node): Call | undefined {
  const node = withoutCasts(value);
  if (node.type === "AwaitExpression") return outermostCall(node.argument);
  return isCall(node) ? node : undefined;
}

/** Names for the value of an expression, best first. `destination` is the variable that it is bound for. */
export function valueNamesFor(value: Node | undefined, destination?: string): string[] {
  const call = value && outermostCall(value);
  const action = call ? actionOf(call) : [];
  const [verb = "", ...object] = action;
  const participle = PARTICIPLES.get(verb);
  const preposition = object.findIndex((word) => /^(?:By|From|For|With|Of|In|To|At|If|Or|And)$/.test(word));
  const noun = camelCase(preposition < 0 ? object : object.slice(0, preposition));
  const bound = capitalized(camelCase(wordsOf(destination)) ?? "");
  const subject = call && capitalized(camelCase(subjectOf(call)) ?? "");
  const own = defined([
    call && RESULT_NOUNS.get(lastName(call.callee)?.replace(/Sync$/, "") ?? ""),
    call?.type === "NewExpression" && camelCase(action),
    /^(?:is|has|can|should)$/.test(verb) && camelCase(action),
    (participle || verb === "get") && noun,
    !call && value && withoutCasts(value).type === "MemberExpression" && camelCase(wordsOf(nameOf(value))),
  ]);
  const qualified = bound || subject;
  const made = defined([
    participle,
    participle && qualified && qualified.toLowerCase() !== participle && participle + qualified,
  ]);
  const named =
    call?.arguments[0]?.type === "Literal" && !participle ? defined([subject && camelCase(subjectOf(call))]) : [];
  const fallback = destination ? [`new${bound}`, `next${bound}`] : [];
  const byAction = defined([
    action.length > 0 && `${camelCase(action)}Result`,
    subject && `${camelCase([subject])}Result`,
  ]);
  return destination
    ? [...made, ...own, "value", "result", ...fallback, ...byAction]
    : [...own, ...made.slice(0, 1), "result", ...named, ...made, ...byAction, "value", "outcome"];
}
