import { FileError, messageOf } from "../../project/file-error.js";
import { newRuntimeSources } from "../../project/runtime/setup.js";
import type { Candidate } from "../../project/typecheck/index.js";
import type { Progress } from "../progress.js";
import { isChanged, placementsOf, type Findings, type PlannedFile } from "./plan.js";

function needsCheck(file: PlannedFile): boolean {
  return isChanged(file) && file.options.types?.verified === true;
}

function candidateOf({ source, options, runtimes, rewrite }: PlannedFile): Candidate {
  return {
    path: source.path,
    original: source.text,
    options: { ...options, runtime: (format) => runtimes[format].import },
    first: rewrite,
  };
}

function asUnchecked(file: PlannedFile): PlannedFile {
  const { types } = file.options;
  return { ...file, options: { ...file.options, types: types && { ...types, verified: false } } };
}

/** Has the compiler confirm each rewrite that a tsconfig covers. Without one, the compiler is never loaded. */
export async function withVerifiedTypes(
  files: readonly PlannedFile[],
  findings: Findings,
  progress: Progress,
): Promise<readonly PlannedFile[]> {
  const covered = files.filter(needsCheck);
  if (covered.length === 0) return files;
  progress.announce("files, checking types");
  try {
    const { verifyTypes } = await import("../../project/typecheck/index.js");
    const { rewrites, unchecked } = await verifyTypes(
      covered.map(candidateOf),
      newRuntimeSources(placementsOf(covered)),
    );
    return files
      .map((file) => ({ ...file, rewrite: rewrites.get(file.source.path) ?? file.rewrite }))
      .map((file) => (unchecked.includes(file.source.path) ? asUnchecked(file) : file));
  } catch (error) {
    const detail = `The type check failed, so it is left as it is (--no-typecheck goes without): ${messageOf(error)}`;
    findings.errors.push(...covered.map(({ source }) => new FileError(source.path, detail)));
    return files.filter((file) => !needsCheck(file));
  }
}
