import { changesFor, type Changes } from "../changes.js";
import { ExitCode } from "../exit-code.js";
import type { MigrateFlags } from "../flags.js";
import { makePlan } from "../plan/make-plan.js";
import type { Plan } from "../plan/plan.js";
import { reportOn } from "../report.js";
import { printReport } from "../reporters/index.js";

async function preview(plan: Plan, flags: MigrateFlags, cwd: string): Promise<Changes> {
  const changes = await changesFor(plan);
  if (flags.format === "text") {
    const { printPatch } = await import("../reporters/patch.js");
    printPatch([...changes.runtimes, ...changes.manifests, ...changes.sources.map(({ change }) => change)], cwd);
  }
  return changes;
}

async function write(plan: Plan, flags: MigrateFlags, cwd: string): Promise<Changes> {
  const { applyPlan } = await import("../apply.js");
  return applyPlan(plan, flags.force ?? false, cwd);
}

export async function migrate(paths: readonly string[], flags: MigrateFlags, cwd: string): Promise<number> {
  const plan = await makePlan(paths, flags, cwd);
  const changes = await (flags.dryRun ? preview : write)(plan, flags, cwd);
  const report = reportOn(plan, { mode: flags.dryRun ? "dry-run" : "migrate", flags, cwd }, changes);
  printReport(report);
  return report.errors.length > 0 ? ExitCode.failed : ExitCode.done;
}
