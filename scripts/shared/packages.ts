// Other people's code, for the real-code check and the benchmark: fetched from npm into an ignored folder.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import path from "node:path";

export const PINNED = {
  "@trpc/server": "11.25.2",
  fastify: "5.12.10",
  npm: "10.9.11",
  "puppeteer-core": "23.11.1",
  rxjs: "7.8.2",
  webpack: "5.114.1",
} as const;

export type PackageName = keyof typeof PINNED;

export const ROOT = path.resolve(import.meta.dirname, "../..");
export const CACHE = path.join(ROOT, ".cache");

/** The folder of the unpacked package, without its dependencies. Copy it before changing it. */
export function fetchRelease(name: string, version: string): string {
  const folder = path.join(CACHE, "packages", `${folderNameOf(name)}-${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(path.dirname(folder), { recursive: true });
  const cwd = mkdtempSync(`${folder}-`);
  const tarball = execFileSync("npm", ["pack", "--silent", `${name}@${version}`], { cwd, encoding: "utf8" }).trim();
  // Not every tarball calls its top folder "package".
  execFileSync("tar", ["-xzf", tarball, "--strip-components=1"], { cwd });
  rmSync(path.join(cwd, tarball));
  renameSync(cwd, folder);
  return folder;
}

export function fetchPackage(name: PackageName): string {
  return fetchRelease(name, PINNED[name]);
}

export function folderNameOf(packageName: string): string {
  return packageName.replace(/\W+/g, "-").replace(/^-/, "");
}
