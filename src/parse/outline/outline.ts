import {
  activationOf,
  ancestorsOf,
  contains,
  endOf,
  firstFrom,
  forEachChild,
  isFunction,
  startOf,
  type Node,
  type Range,
} from "../ast.js";
import { declaredBy, scopeAt, type Variable } from "../scopes.js";
import { hasModuleSyntax, indexOf, textOf, type Source } from "../source.js";
import { bracePairs } from "./braces.js";
import { bodiesWithSites, mayBeBody } from "./guesses.js";

// Most of a large file has no bearing on its sites, and building that part's tree is most of the work. So the bodies
// of unrelated functions, classes and objects are blanked before parsing. All offsets stay as they are.

/** Below this, two parses cost more than they save. */
const SMALLEST_FILE = 12_000;

/** Words that matter wherever they stand: sites, the helpers' names, probes for a module system, placeholders. */
const ALWAYS_KEPT =
  /\bcatch\s*[({/]|[sS]afeWrap|[mM]ightThrow|\bcaught\s*[^\w\s]|typeof (?:module|exports|require|define)\b|\$\w+\$/g;

type Parse = (text: string) => Source | undefined;

export function blanked(text: string, bodies: readonly Range[]): string {
  let result = "";
  for (const [start, end] of bodies) result += `${text.slice(result.length, start + 1)}${" ".repeat(end - start - 2)}`;
  return result + text.slice(result.length);
}

function offsetsOf(pattern: RegExp, text: string): number[] {
  return Array.from(text.matchAll(pattern), ({ index }) => index);
}

/** The outermost pairs of braces that hold none of the offsets. */
function pairsWithout(offsets: readonly number[], pairs: readonly Range[]): Range[] {
  const marks = offsets.toSorted((a, b) => a - b).map((offset) => ({ range: [offset, offset] as const }));
  const found: Range[] = [];
  for (const [start, end] of pairs) {
    if ((marks[firstFrom(marks, start)]?.range[0] ?? end) < end) continue;
    while ((found.at(-1)?.[0] ?? -1) > start) found.pop();
    found.push([start, end]);
  }
  return found;
}

/** Whether a node in braces declares nothing for the code around it. */
export function isClosed(node: Node, text: string): boolean {
  if (node.type !== "BlockStatement")
    return /^(?:ClassBody|ObjectExpression|TSInterfaceBody|TSTypeLiteral)$/.test(node.type);
  return isFunction(node.parent) || !/\b(?:var|function)\b/.test(text.slice(...node.range));
}

/** The closed nodes that have exactly these ranges. */
function bodiesAt(ranges: readonly Range[], { program }: Source, text: string): Node[] {
  const ends = new Map(ranges);
  const bodies: Node[] = [];
  const visit = (node: Node): void => {
    if (ends.get(startOf(node)) === endOf(node) && isClosed(node, text)) bodies.push(node);
    else forEachChild(node, visit);
  };
  visit(program);
  return bodies.sort((a, b) => startOf(a) - startOf(b));
}

function isAssignable({ defs }: Variable): boolean {
  return defs.some(
    ({ type, parent }) =>
      type !== "ImportBinding" && !(parent?.type === "VariableDeclaration" && parent.kind === "const"),
  );
}

/** Where, in its scope, a variable's name matches the pattern that is built around it. */
function mentionsOf({ name, scope }: Variable, text: string, patternFor: (name: string) => string): number[] {
  const [start, end] = scope.block.range;
  const pattern = new RegExp(patternFor(`${name.replaceAll("$", "\\$")}(?![\\w$])`), "g");
  return offsetsOf(pattern, text.slice(start, end)).map((offset) => start + offset);
}

/** Only a call of a name, or a read of its member, is sure not to assign it. */
function mayAssign(name: string): string {
  return String.raw`(?<![\w$]|[^.]\.)${name}(?![([.]|\?\.)`;
}

/** Anything but a call, a longer name, `instanceof` or a one-line type comment may turn a function into text. */
function notCalling(name: string): string {
  return String.raw`${name}(?![([]|\.(?!toString))(?<!(?:[\w$]|instanceof |/\*\* @type \{[^\n*]{0,200})${name})`;
}

/** The places that matter to a function with a site: where outer variables that it uses may be assigned, and where it is used itself. */
function offsetsThatMatter(source: Source, activations: readonly Node[]): number[] {
  const outer = new Set<Variable>();
  const owners = new Set<Variable>();
  for (const activation of activations) {
    const words = new Set(textOf(source, activation).match(/[\p{ID_Continue}$]+/gu));
    for (let scope = scopeAt(source, activation).upper; scope; scope = scope.upper) {
      for (const variable of scope.variables)
        if (words.has(variable.name) && isAssignable(variable)) outer.add(variable);
    }
    for (const node of [activation, ...ancestorsOf(activation)]) {
      const [owner] = /^(?:Function|Class)Declaration$|^VariableDeclarator$/.test(node.type)
        ? declaredBy(source, node)
        : [];
      if (owner) owners.add(owner);
    }
  }
  return [
    ...[...outer].flatMap((variable) => mentionsOf(variable, source.text, mayAssign)),
    ...[...owners].flatMap((variable) => mentionsOf(variable, source.text, notCalling)),
  ];
}

/** Whether nothing in a hidden body could be all that shows the file to be a module. */
function showsItsFormat(source: Source): boolean {
  const globals = source.scopes.globalScope?.through ?? [];
  return (
    hasModuleSyntax(source) || globals.some(({ identifier }) => /^(?:require|module|exports)$/.test(identifier.name))
  );
}

function withoutThoseIn(wholes: readonly Range[], pairs: readonly Range[]): Range[] {
  return pairs.filter((range) => !wholes.some((whole) => contains({ range: whole }, { range })));
}

/** A parse of a large file without its unrelated bodies, or undefined where only a whole one will do. */
export function parseOutline(text: string, parse: Parse): Source | undefined {
  const all = text.length < SMALLEST_FILE ? [] : (bracePairs(text) ?? []);
  const pairs = all.filter((pair) => mayBeBody(text, pair));
  if (pairs.length === 0) return undefined;
  const kept = offsetsOf(ALWAYS_KEPT, text);
  const guessed = pairsWithout(kept, withoutThoseIn(bodiesWithSites(text, all), pairs));
  const sketch = guessed.length > 0 ? parse(blanked(text, guessed)) : undefined;
  if (!sketch) return undefined;

  // The sketch shows which functions have sites, and what else bears on them. It serves if it has left none of that out.
  const source = { ...sketch, text };
  const activations = [...new Set(indexOf(source).sites.map(activationOf))];
  if (activations.includes(source.program) || !showsItsFormat(source)) return undefined;
  const wholes = activations.map(({ range }) => range);
  const bodies = bodiesAt(guessed, sketch, text);
  const confirmed = new Set(bodies.map(startOf));
  const refuted = guessed.map(([start]) => start).filter((start) => !confirmed.has(start));
  const needed = [...refuted, ...offsetsThatMatter(source, activations)];
  if (pairsWithout(needed, withoutThoseIn(wholes, guessed)).length === guessed.length)
    return { ...source, hidden: bodies };

  let ranges = pairsWithout([...kept, ...needed], withoutThoseIn(wholes, pairs));
  for (let outline = parse(blanked(text, ranges)); outline; outline = parse(blanked(text, ranges))) {
    const hidden = bodiesAt(ranges, outline, text);
    if (hidden.length === ranges.length) return { ...outline, text, hidden };
    ranges = hidden.map(({ range }) => range);
  }
  return undefined;
}
