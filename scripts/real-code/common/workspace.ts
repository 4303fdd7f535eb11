import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { CACHE } from "../../shared/packages.js";

/** Outside the checkout, whose ignore files and settings must not apply. */
export const SCRATCH = mkdtempSync(path.join(tmpdir(), "tryaway-real-code-"));

export function installDependencies(source: string, extras: readonly string[]): string {
  const { dependencies } = JSON.parse(readFileSync(path.join(source, "package.json"), "utf8")) as {
    dependencies?: object;
  };
  const key = createHash("sha256")
    .update(JSON.stringify([dependencies, extras]))
    .digest("hex")
    .slice(0, 12);
  const cwd = path.join(CACHE, "dependencies", key);
  const modules = path.join(cwd, "node_modules");
  if (existsSync(path.join(cwd, "package-lock.json"))) return modules;
  mkdirSync(modules, { recursive: true });
  writeFileSync(path.join(cwd, "package.json"), JSON.stringify({ private: true, dependencies }));
  execFileSync("npm", ["install", "--silent", "--ignore-scripts", "--no-audit", ...extras], { cwd, stdio: "inherit" });
  return modules;
}

/** A fresh copy of an unpacked package, with its dependencies. */
export function copyWithDependencies(source: string, label: string, extras: readonly string[] = []): string {
  const root = path.join(SCRATCH, label);
  cpSync(source, root, { recursive: true });
  // npm bundles its own.
  if (!existsSync(path.join(root, "node_modules")))
    symlinkSync(installDependencies(source, extras), path.join(root, "node_modules"));
  return root;
}
