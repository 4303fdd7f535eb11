import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { added } from "../common/compare.js";
import { findingsIn } from "./file-findings.js";

/** Links are not followed, which leaves out the dependencies. */
function scriptsIn(root: string, folder = ""): string[] {
  return readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = path.join(folder, entry.name);
    if (entry.isDirectory()) return scriptsIn(root, name);
    return entry.isFile() && /\.[cm]?js$/.test(name) ? [name] : [];
  });
}

/** The scripts that are new or differ. By their bytes, rather than by what the report admits to. */
export function changedFiles(original: string, migrated: string): string[] {
  return scriptsIn(migrated).filter((file) => {
    const before = path.join(original, file);
    return !existsSync(before) || !readFileSync(before).equals(readFileSync(path.join(migrated, file)));
  });
}

export async function newFindingsIn(file: string, original: string, migrated: string): Promise<string[]> {
  const after = await findingsIn(path.join(migrated, file));
  if (after.length === 0) return [];
  const before = existsSync(path.join(original, file)) ? await findingsIn(path.join(original, file)) : [];
  // An old parse error is no excuse: it would hide every new finding in its file.
  const excused = before.filter(({ isFatal }) => !isFatal);
  return added(excused, after, ({ message }) => message).map(({ line, message }) => `${file}:${line} ${message}`);
}
