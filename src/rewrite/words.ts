import type { TSESTree } from "@typescript-eslint/types";
import { calleeName, functionOf, keyOf, ownNodes, withoutCasts, type Node } from "../analysis/ast.js";

type Call = TSESTree.CallExpression | TSESTree.NewExpression;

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
    get: "found",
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
const EMPTY_VERBS = /^(?:get|set|is|has|to|do|on|fn|cb|func|new|try)$/;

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

function isCall(node: Node): node is Call {
  return node.type === "CallExpression" || node.type === "NewExpression";
}

/** The call that a piece of code is about: the first that is awaited, or else its first. */
function mainCallIn(nodes: readonly Node[]): Call | undefined {
  const calls = ownNodes(nodes).filter(isCall);
  return calls.find(({ parent }) => parent.type === "AwaitExpression") ?? calls[0];
}

function ownerOf(call: Call): string | undefined {
  const callee = withoutCasts(call.callee);
  return callee.type === "MemberExpression" ? nameOf(callee.object) : undefined;
}

function actionOf(call: Call): string[] {
  const name = calleeName(call);
  return wordsOf(name === undefined || EMPTY_METHODS.test(name) ? ownerOf(call) : name);
}

function subjectOf(call: Call): string[] {
  const [argument] = call.arguments;
  const text = argument?.type === "Literal" ? String(argument.value) : argument && nameOf(argument);
  return text && text.length > 1 && text.length <= 20 ? wordsOf(text) : [];
}

function defined(names: readonly (string | undefined | false)[]): string[] {
  return names.filter((name) => typeof name === "string");
}

/** Names for the error of some code, best first. */
export function errorNamesFor(nodes: readonly Node[], valueName: string | undefined): string[] {
  const call = mainCallIn(nodes);
  const action = call ? actionOf(call) : [];
  const verb = call?.type === "CallExpression" && !EMPTY_VERBS.test(action[0] ?? "") ? action.slice(0, 1) : [];
  const owner = nodes[0] && functionOf(nodes[0]);
  const subject = call ? subjectOf(call) : [];
  const stems = [
    PARTICIPLES.has(verb[0] ?? "") || action.length === 1 ? verb : [],
    wordsOf(valueName),
    action.length > 1 ? action : [],
    call && subject.length > 0 ? [...action, ...subject] : [],
    call && ownerOf(call) ? [...wordsOf(ownerOf(call)), ...action] : [],
    wordsOf(owner?.id?.name),
  ];
  return defined(
    stems.map((stem) => stem.length > 0 && stem.length <= 4 && stem.at(-1) !== "Error" && `${camelCase(stem)}Error`),
  );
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
    call && RESULT_NOUNS.get(calleeName(call)?.replace(/Sync$/, "") ?? ""),
    call?.type === "NewExpression" && camelCase(action),
    /^(?:is|has|can|should)$/.test(verb) && camelCase(action),
    participle && noun,
    !call && value && withoutCasts(value).type === "MemberExpression" && camelCase(wordsOf(nameOf(value))),
  ]);
  const made = defined([participle, participle && (bound || subject) && participle + (bound || subject)]);
  const fallback = destination ? [`new${bound}`, `next${bound}`] : [];
  const byAction = defined([
    action.length > 0 && `${camelCase(action)}Result`,
    subject && `${camelCase([subject])}Result`,
  ]);
  return destination
    ? [...made, ...own, "value", "result", ...fallback, ...byAction]
    : [...own, ...made.slice(0, 1), "result", ...made, ...byAction, "value", "outcome"];
}
