// Migrates pinned npm packages, and checks what came of it.
// npm run real-code -- [names…] [--no-run] [--keep]
import { rmSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { PINNED, ROOT } from "./packages.js";
import { added, fixWithEslint, lintFindings, typeErrors, type Finding } from "./real-code/findings.js";
import { SUBJECTS, type Subject } from "./real-code/subjects.js";
import { node, outputOf, SCRATCH, workspaceFor } from "./real-code/workspace.js";

interface Report {
  readonly summary: { readonly sites: number; readonly converted: number };
  readonly sites: readonly { file: string; line: number; shape?: string; reason?: string; message?: string }[];
}

const MINIMUM_SHARE = 0.93;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { "no-run": { type: "boolean" }, keep: { type: "boolean" } },
});

function tryaway(root: string, args: readonly string[]): Report {
  const { status, stdout, stderr } = node([path.join(ROOT, "dist/cli.js"), ...args, "--format", "json"], root);
  if (status !== 0 && status !== 1)
    throw new Error(`tryaway ${args.join(" ")} exited with ${status}\n${stdout}${stderr}`);
  return JSON.parse(stdout) as Report;
}

function tally(names: readonly (string | undefined)[]): string {
  const counts = new Map<string, number>();
  for (const name of names) if (name) counts.set(name, (counts.get(name) ?? 0) + 1);
  return (
    [...counts]
      .sort(([, a], [, b]) => b - a)
      .map(([name, count]) => `${name} ${count}`)
      .join(", ") || "none"
  );
}

function share(converted: number, sites: number): string {
  return `${converted} of ${sites} (${((100 * converted) / sites).toFixed(1)}%)`;
}

/** Prints a list that must be empty. */
function expectNone(title: string, problems: readonly string[]): void {
  console.log(`  ${title}: ${problems.length}`);
  for (const problem of problems) console.log(`    ${problem}`);
  if (problems.length > 0) process.exitCode = 1;
}

function newIn(before: readonly Finding[], after: readonly Finding[] = []): string[] {
  return added(before, after, ({ key }) => key).map(({ text }) => text);
}

async function checkTypes(subject: Subject, label: string, original: string, migrated: string): Promise<void> {
  const before = typeErrors(original);
  if (!before) return console.log("  types: no tsconfig");
  expectNone(`new type errors (${before.length} before)`, newIn(before, typeErrors(migrated)));

  // `init` writes the runtime, which the fixers cannot.
  const fixed = workspaceFor(subject, `${label}-eslint`);
  const runtime = `./${subject.folder}/tryaway.${subject.folder === "src" ? "ts" : "js"}`;
  outputOf([path.join(ROOT, "dist/cli.js"), "init", "--runtime", runtime], fixed);
  const files = await fixWithEslint(fixed, subject.folder);
  const left = tryaway(fixed, ["check", subject.folder, "--no-typecheck"]).summary.sites;
  expectNone(
    `new type errors after eslint --fix (${files} files changed, ${left} sites left)`,
    newIn(before, typeErrors(fixed)),
  );
}

function checkBehaviour(subject: Subject, label: string, original: string, migrated: string): void {
  if (!subject.exercise || flags["no-run"]) return;
  const exact = workspaceFor(subject, `${label}-exact`);
  tryaway(exact, ["migrate", subject.folder, "--exact"]);
  const expected = subject.exercise(original);
  if (expected.length === 0) throw new Error(`${label}: nothing was observed`);
  const differences = (observed: string[]): string[] => [
    ...added(expected, observed, String).map((line) => `+ ${line}`),
    ...added(observed, expected, String).map((line) => `- ${line}`),
  ];
  const failing = expected.filter((line) => line.startsWith("not ok")).length;
  expectNone(
    `differences with --exact, in ${expected.length} observations (${failing} failing before)`,
    differences(subject.exercise(exact)),
  );
  // These may come from the stand-in for a falsy throw, which the promise allows.
  const loose = differences(subject.exercise(migrated));
  console.log([`  differences without --exact: ${loose.length}`, ...loose].join("\n    "));
}

async function check(label: string, subject: Subject): Promise<Report> {
  const { name, folder } = subject;
  const [original, migrated] = [workspaceFor(subject, `${label}-original`), workspaceFor(subject, label)];
  const report = tryaway(migrated, ["migrate", folder]);
  console.log(`\n${label}: ${name}@${PINNED[name]}, ${folder}/`);
  console.log(`  converted: ${share(report.summary.converted, report.summary.sites)}`);
  console.log(`  shapes: ${tally(report.sites.map(({ shape }) => shape))}`);
  console.log(`  skipped: ${tally(report.sites.map(({ reason }) => reason))}`);
  for (const { file, line, reason, message } of report.sites) {
    if (reason === "type-error") console.log(`    ${file}:${line} ${message?.replace(/.*The compiler says: /, "")}`);
  }
  const again = tryaway(migrated, ["check", folder]).sites.filter(({ shape }) => shape);
  expectNone(
    "changes in a second run",
    again.map(({ file, line }) => `${file}:${line}`),
  );
  await checkTypes(subject, label, original, migrated);

  const before = await lintFindings(original, folder);
  const aboutTuples = before.filter(({ key }) => key.includes(" tryaway/")).map(({ text }) => text);
  expectNone("new lint findings", [...aboutTuples, ...newIn(before, await lintFindings(migrated, folder))]);
  checkBehaviour(subject, label, original, migrated);
  return report;
}

const labels =
  positionals.length > 0 ? positionals : Object.keys(SUBJECTS).filter((label) => !SUBJECTS[label]?.optional);
const sites: Report["sites"][number][] = [];
for (const label of labels) {
  const subject = SUBJECTS[label];
  if (!subject) throw new Error(`Unknown package "${label}". Choose from ${Object.keys(SUBJECTS).join(", ")}.`);
  sites.push(...(await check(label, subject)).sites);
}

const converted = sites.filter(({ shape }) => shape).length;
console.log(
  `\nIn all: ${share(converted, sites.length)} converted; skipped: ${tally(sites.map(({ reason }) => reason))}`,
);
if (positionals.length === 0 && converted < MINIMUM_SHARE * sites.length) process.exitCode = 1;
if (flags.keep) console.log(`The copies are in ${SCRATCH}`);
else rmSync(SCRATCH, { recursive: true });
