// Names that a host uses where the scopes do not show it.
import { COMMONJS_NAMES } from "../../hosts/platforms/node.js";
import { cached, type Node } from "../../parse/ast.js";
import { lastName, withCasts } from "../../parse/expressions.js";
import { textOf } from "../../parse/source.js";
import type { FileModel } from "../file.js";
import { hasTrait, traitsOf } from "./hosts.js";

/** Vue reads `<user-card>` as `UserCard` or `userCard`, and Svelte reads `$user` as `user`. */
export const markupWordsOf = cached(({ markup = [] }: FileModel): ReadonlySet<string> => {
  const text = markup.join(" ");
  const camelCased = (text.match(/\w+(?:-\w+)+/g) ?? []).map((word) =>
    word.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()),
  );
  const capitalized = camelCased.map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return new Set([...(text.match(/\w+/g) ?? []), ...(text.match(/[\w$]+/g) ?? []), ...camelCased, ...capitalized]);
});

const jsxFactoriesOf = cached((file: FileModel): string[] => [
  ...Array.from(file.text.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g), ([, name = ""]) => name),
  ...(file.facts.jsxFactories ?? []),
  ...traitsOf(file, "jsxFactories").flat(),
]);

/** The variables that a node uses without naming them. */
export function namesImpliedBy(file: FileModel, node: Node): readonly string[] {
  if (node.type === "JSXElement" || node.type === "JSXFragment") return jsxFactoriesOf(file);
  const isStore = node.type === "Identifier" && node.name.startsWith("$") && hasTrait(file, "hasDollarSyntax");
  return isStore ? [node.name.slice(1)] : [];
}

const impliedNamesOf = cached((file: FileModel): ReadonlySet<string> => {
  const stores = hasTrait(file, "hasDollarSyntax") ? (file.text.match(/(?<=\$)[\w$]+/g) ?? []) : [];
  return new Set([...stores, ...(/\/>|<\//.test(file.text) ? jsxFactoriesOf(file) : [])]);
});

/** False where nothing in a node can use a variable without naming it. */
export function mayImplyNames(file: FileModel, node: Node): boolean {
  return hasTrait(file, "hasDollarSyntax") || /\/>|<\/[\w.]*>/.test(textOf(file, node));
}

/** Whether a variable of this name, at the top level or further in, could be used where no reference shows it. */
export function isUsedUnseen(file: FileModel, name: string, isTopLevel: boolean): boolean {
  return (
    impliedNamesOf(file).has(name) || (isTopLevel && (markupWordsOf(file).has(name) || COMMONJS_NAMES.includes(name)))
  );
}

/** Whether the way in which this use is spelt ends up in a message. */
export function isPlaceholder(file: FileModel, use: Node): boolean {
  const isInMessage = ({ type }: Node): boolean => /^(?:TemplateLiteral|JSXExpressionContainer)$/.test(type);
  const { parent } = withCasts(use);
  const isChoice = /^(?:plural|select(?:Ordinal)?)$/.test(
    (parent?.type === "CallExpression" && lastName(parent.callee)) || "",
  );
  return !!parent && (isInMessage(parent) || isChoice) && hasTrait(file, "readsPlaceholders");
}

/** A statement that its host runs again whenever its inputs change. */
export function isReactiveStatement(file: FileModel, node: Node): boolean {
  return node.type === "LabeledStatement" && node.label.name === "$" && hasTrait(file, "hasDollarSyntax");
}
