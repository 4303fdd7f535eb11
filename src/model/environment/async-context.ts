// State that belongs to the function that awaits. An async closure has its own.
import { ENTERS_CONTEXT } from "../../hosts/platforms/node.js";
import { ancestorsOf, cached, isCall, isFunction, ownNodes, type Call, type Node } from "../../parse/ast.js";
import { lastName, nameOfFunction } from "../../parse/expressions.js";
import { specifiersIn } from "../../parse/modules.js";
import { oxcParser, ParseError } from "../../parse/parser.js";
import { demandBody } from "../../parse/source.js";
import { importOf } from "../bindings/imports.js";
import type { FileFacts, FileModel } from "../file.js";
import { regionsOf } from "../flow/control-flow.js";
import { pointsAfterSuspension } from "../flow/suspensions.js";
import { helperCalled } from "../flow/wrappers.js";
import { hasTrait, hostSays, isGivenTo } from "./hosts.js";

/** How many files that only export again are looked through. */
const MOST_BARRELS = 3;

function modelOf(filename: string, text: string, { readModule }: FileFacts): FileModel | undefined {
  try {
    return { ...oxcParser({ filename }).parseWhole(text), facts: { filename, readModule } };
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

/** The names of a file's functions and methods that enter a context, themselves or through each other. */
const namesEntering = cached((file: FileModel): ReadonlySet<string> => {
  const names = new Set<string>();
  if (!file.text.includes(ENTERS_CONTEXT)) return names;
  demandBody(file, file.program);
  const functions = file.scopes.scopes.map(({ block }) => block).filter(isFunction);
  const enters = (node: Node): boolean =>
    isCall(node) && (hostSays(file, "entersContext", node) || names.has(lastName(node.callee) ?? ""));
  for (let count = -1; count < names.size;) {
    count = names.size;
    for (const fn of functions.filter(({ body }) => ownNodes([body]).some(enters))) {
      const isDefault = fn.parent.type === "ExportDefaultDeclaration";
      for (const name of [nameOfFunction(fn), isDefault && "default"]) if (name) names.add(name);
    }
  }
  return names;
});

function namesEnteringIn(facts: FileFacts, specifier: string, importer: string, depth = 0): string[] {
  const { filename, text } = facts.readModule?.(specifier, importer) ?? {};
  if (filename === undefined || text === undefined) return [];
  const model = text.includes(ENTERS_CONTEXT) ? modelOf(filename, text, facts) : undefined;
  const exported = depth < MOST_BARRELS ? (text.match(/^export\s+(?:\*|\{[^}]*\})[^"'\n]*from.*/gm) ?? []) : [];
  return [
    ...(model ? namesEntering(model) : []),
    ...specifiersIn(exported.join("\n")).flatMap((next) => namesEnteringIn(facts, next, filename, depth + 1)),
  ];
}

const importedNamesEntering = cached((file: FileModel): ReadonlySet<string> => {
  const { facts, text } = file;
  return new Set(specifiersIn(text).flatMap((specifier) => namesEnteringIn(facts, specifier, facts.filename)));
});

function entersContext(file: FileModel, call: Call): boolean {
  const names = [lastName(call.callee), importOf(file, call.callee)?.name];
  const isKnown = (name = ""): boolean => namesEntering(file).has(name) || importedNamesEntering(file).has(name);
  return hostSays(file, "entersContext", call) || names.some((name) => isKnown(name));
}

function isContextRestoredIn(file: FileModel, owner: Node): boolean {
  if (owner.type !== "Program") return isGivenTo(file, "restoresContext", owner);
  return file.facts.scripts !== undefined && hasTrait(file, "restoresContextAtTopLevel");
}

/** Whether the code, once in an async closure, would set a context that its function no longer sees, or lack one. */
export function losesAsyncContext(file: FileModel, nodes: readonly Node[]): boolean {
  const [region] = regionsOf(file, nodes);
  if (!region) return false;
  const calls = pointsAfterSuspension(region).flatMap(({ kind, node }) =>
    kind === "done" && isCall(node) ? [node] : [],
  );
  // Any function but a built-in may ask for the context.
  const mayAsk = (call: Call): boolean =>
    !helperCalled(file, call) &&
    !(["logs", "seldomThrows", "givesPlainData", "notGeneric"] as const).some((meaning) =>
      hostSays(file, meaning, call),
    );
  return calls.some(
    (call) => mayAsk(call) && (isContextRestoredIn(file, region.graph.owner) || entersContext(file, call)),
  );
}

/** Whether a host gives up on the code at this node if it takes more ticks. */
export function areTicksCounted(file: FileModel, node: Node): boolean {
  return ancestorsOf(node).some((outer) => isFunction(outer) && isGivenTo(file, "countsTicks", outer));
}
