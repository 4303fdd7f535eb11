import { oxcParser, ParseError } from "../../parse/parser.js";
import type { FileFacts, FileModel } from "../file.js";

/** Another file of the project, parsed. It is read only if `mayMatter` says so of its text. */
export function importedModule(
  { facts }: Pick<FileModel, "facts">,
  specifier: string,
  mayMatter: (text: string, facts: FileFacts) => boolean,
): FileModel | undefined {
  const { filename, text } = facts.readModule?.(specifier, facts.filename) ?? {};
  if (filename === undefined || text === undefined) return undefined;
  const own = { filename, readModule: facts.readModule };
  try {
    return mayMatter(text, own) ? { ...oxcParser(own).parseWhole(text), facts: own } : undefined;
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}
