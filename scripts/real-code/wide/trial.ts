import { fetchRelease, folderNameOf } from "../../shared/packages.js";
import { errorsIn, refusalsIn, reportOf, type Site } from "../common/command.js";
import { copyWithDependencies } from "../common/workspace.js";
import { changedFiles, newFindingsIn } from "./changes.js";
import { brokenAmong, consumerOf, probeOriginal, type Probe } from "./probes.js";
import type { WideSubject } from "./subjects.js";

/** What came of migrating one package. */
export interface Trial {
  readonly subject: WideSubject;
  readonly sites: readonly Site[];
  readonly changedFileCount: number;
  readonly workedBefore: readonly Probe[];
  readonly failedBefore: readonly string[];
  readonly problems: Readonly<Record<"errors" | "findings" | "broken" | "refusals", readonly string[]>>;
}

export async function migrateAndCheck(subject: WideSubject, runsPackage: boolean): Promise<Trial> {
  const { name, version, paths = ["lib"], extras } = subject;
  const original = fetchRelease(name, version);
  const copy = copyWithDependencies(original, folderNameOf(name), extras);
  const consumer = consumerOf(name, copy);
  // In the same folder before and after, since a help text may name it.
  const { passed, failed } = runsPackage ? await probeOriginal(subject, copy, consumer) : { passed: [], failed: [] };

  const report = await reportOf(copy, ["migrate", ...paths, "--no-typecheck", "--jobs", "1"]);
  const changed = changedFiles(original, copy);
  const findings: string[] = [];
  for (const file of changed) findings.push(...(await newFindingsIn(file, original, copy)));
  const broken = await brokenAmong(passed, consumer);
  return {
    subject,
    sites: report.sites,
    changedFileCount: changed.length,
    workedBefore: passed,
    failedBefore: failed,
    problems: { errors: errorsIn(report), findings, broken, refusals: refusalsIn(report.sites) },
  };
}
