import type { Span } from "./text.js";

export type Language = "js" | "jsx" | "ts" | "tsx";

/** The contents of a component's script blocks, the one that the others can see first. */
export interface Scripts {
  readonly language: Language;
  readonly spans: readonly Span[];
}

interface Block {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly content: Span;
}

// A quoted attribute may hold `>`: generic="T extends Item<string>".
const TAG = /<!--[^]*?(?:-->|$)|<(\/?)([a-z][\w:.-]*)((?:"[^"]*"|'[^']*'|[^"'<>])*)>/gi;
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
const LANGUAGES: Readonly<Record<string, Language | undefined>> = {
  "": "js",
  js: "js",
  javascript: "js",
  module: "js",
  babel: "jsx",
  jsx: "jsx",
  ts: "ts",
  typescript: "ts",
  tsx: "tsx",
};

function nextTag(text: string, from: number): RegExpExecArray | null {
  TAG.lastIndex = from;
  return TAG.exec(text);
}

const endOfTag = (match: RegExpExecArray): number => match.index + match[0].length;
const opensElement = (tag: RegExpExecArray): boolean => tag[1] === "" && !tag[0].endsWith("/>");

function attributesOf(source: string): Map<string, string> {
  return new Map([...source.matchAll(ATTRIBUTE)].map(([, name = "", a, b, c]) => [name, a ?? b ?? c ?? ""]));
}

function closingTagOffset(text: string, name: string, from: number): number {
  const closing = new RegExp(`</${name.replaceAll(".", "\\.")}\\s*>`, "gi");
  closing.lastIndex = from;
  return closing.exec(text)?.index ?? text.length;
}

function templateEnd(text: string, from: number): number {
  let depth = 1;
  for (let tag = nextTag(text, from); tag; tag = nextTag(text, endOfTag(tag))) {
    if (tag[2] !== "template") continue;
    if (tag[1]) depth--;
    else if (opensElement(tag)) depth++;
    if (depth === 0) return tag.index;
  }
  return closingTagOffset(text, "template", from);
}

/** Svelte's markup has no wrapper. A script within it is indented or follows other text, and is plain HTML. */
function isSvelteBlock(text: string, tag: RegExpExecArray, previousEnd: number): boolean {
  if (tag[2] === "svelte:head" || tag[2] === "style") return true;
  if (tag[2] !== "script") return false;
  return text[tag.index - 1] === "\n" || text.slice(previousEnd, tag.index).trim() === "";
}

function topLevelBlocks(text: string, isVue: boolean): Block[] {
  const blocks: Block[] = [];
  let offset: number;
  let previousEnd = 0;
  for (let tag = nextTag(text, 0); tag; tag = nextTag(text, offset)) {
    const [, , name, attributes = ""] = tag;
    offset = endOfTag(tag);
    if (name === undefined && text.slice(previousEnd, tag.index).trim() === "") previousEnd = offset;
    if (name === undefined || !opensElement(tag) || !(isVue || isSvelteBlock(text, tag, previousEnd))) continue;
    const end = name === "template" ? templateEnd(text, offset) : closingTagOffset(text, name, offset);
    blocks.push({ name, attributes: attributesOf(attributes), content: { start: offset, end } });
    offset = previousEnd = text.indexOf(">", end) + 1 || text.length;
  }
  return blocks;
}

function languageOfBlock({ attributes }: Block): Language | undefined {
  const name = attributes.get("lang") ?? attributes.get("type")?.replace(/^(?:text|application)\//, "") ?? "";
  return Object.hasOwn(LANGUAGES, name) ? LANGUAGES[name] : undefined;
}

function runsPerInstance({ attributes }: Block, isVue: boolean): boolean {
  return isVue ? attributes.has("setup") : !attributes.has("module") && attributes.get("context") !== "module";
}

/** The script blocks of a .vue or .svelte file, the module-level one first. */
export function componentScripts(filename: string, text: string): Scripts {
  const isVue = filename.endsWith(".vue");
  const scripts = topLevelBlocks(text, isVue)
    .filter((block) => block.name === "script" && !block.attributes.has("src") && languageOfBlock(block))
    .sort((a, b) => Number(runsPerInstance(a, isVue)) - Number(runsPerInstance(b, isVue)));
  const languages = scripts.map(languageOfBlock);
  return {
    language: (["tsx", "ts", "jsx"] as const).find((language) => languages.includes(language)) ?? "js",
    spans: scripts.map(({ content }) => content),
  };
}

/** A file's code with its markup blanked, so that offsets and lines stay as they are; and the stretches of markup. */
export function separateMarkup(text: string, scripts: Scripts | undefined): { code: string; markup: string[] } {
  if (!scripts) return { code: text, markup: [] };
  const markup: string[] = [];
  let code = "";
  for (const { start, end } of [
    ...scripts.spans.toSorted((a, b) => a.start - b.start),
    { start: text.length, end: text.length },
  ]) {
    const gap = text.slice(code.length, start);
    markup.push(gap);
    code += gap.replace(/[^\r\n]/g, " ") + text.slice(start, end);
  }
  return { code, markup };
}
