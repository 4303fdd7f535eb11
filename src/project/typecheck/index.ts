import type { FileRewrite } from "../../rewrite/api.js";
import { rewrite } from "../../rewrite/index.js";
import { coveringTsconfig, type Tsconfig } from "../tsconfig.js";
import { Project } from "./project.js";
import { Trial, type Candidate } from "./trial.js";
import { verifyProject } from "./verify-project.js";

export type { Candidate };

export interface Verified {
  /** By path, the final rewrite of every candidate. */
  readonly rewrites: Map<string, FileRewrite>;
  /** The candidates that the compiler does not see after all. They keep only the shapes that need no check. */
  readonly unchecked: string[];
}

/** Compares each project's diagnostics before and after, in memory. `addedFiles` are not on disk yet. */
export async function verifyTypes(
  candidates: readonly Candidate[],
  addedFiles: ReadonlyMap<string, string>,
): Promise<Verified> {
  const byConfig = new Map<Tsconfig, Trial[]>();
  for (const candidate of candidates) {
    const config = coveringTsconfig(candidate.path, candidate.original);
    if (config && !byConfig.get(config)?.push(new Trial(candidate))) byConfig.set(config, [new Trial(candidate)]);
  }

  const rewrites = new Map<string, FileRewrite>();
  for (const [config, trials] of byConfig) {
    // Lets Ctrl-C and the progress bar through between projects.
    await new Promise(setImmediate);
    for (const { candidate, current } of verifyProject(new Project(config), trials, addedFiles))
      rewrites.set(candidate.path, current);
  }

  const unchecked = candidates.filter(({ path }) => !rewrites.has(path));
  for (const { path, original, options } of unchecked) {
    rewrites.set(
      path,
      rewrite(original, { ...options, types: options.types && { ...options.types, verified: false } }),
    );
  }
  return { rewrites, unchecked: unchecked.map(({ path }) => path) };
}
