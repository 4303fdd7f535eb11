import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ROOT } from "../shared/packages.js";

const NOT_STAGED = /^(?:node_modules|\.git|\.cache|tests)$/;

/** Packs the current build into `folder`. From a copy, since npm would run `prepare` and rebuild dist/ under running tests. */
export function packBuild(folder: string): string {
  const staged = path.join(folder, "staged");
  cpSync(ROOT, staged, { recursive: true, filter: (file) => !NOT_STAGED.test(path.relative(ROOT, file)) });
  const manifest = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8")) as object;
  writeFileSync(path.join(staged, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const name = execFileSync("npm", ["pack", "--silent", staged], { cwd: folder, encoding: "utf8" });
  return path.join(folder, name.trim());
}
