// Loads a package and runs its commands, away from the user's home, settings and network.
import { mkdirSync, mkdtempSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { startNode, type Outcome } from "../common/processes.js";
import { SCRATCH } from "../common/workspace.js";
import type { WideSubject } from "./subjects.js";

export interface Probe {
  readonly kind: "load" | "help" | "run";
  readonly label: string;
  readonly args: readonly string[];
}

/** A probe that the original passed, and what it printed. */
export interface PassedProbe extends Probe {
  readonly stdout: string;
}

const TIMEOUT_MS = 60_000;
const OFFLINE = path.join(import.meta.dirname, "offline.cjs");
const QUIET = { CI: "1", DO_NOT_TRACK: "1", NO_UPDATE_NOTIFIER: "1", NO_COLOR: "1" };

// They exit by themselves, because some packages leave a timer running.
const IMPORT = 'import(process.argv[1]).then(() => { console.log("loaded"); process.exit(); })';
const REQUIRE = 'require(process.argv[1]); console.log("loaded"); process.exit();';

function probesOf({ name, lacksHelp, alsoRunWith }: WideSubject, root: string): Probe[] {
  const { bin = {}, exports } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8")) as {
    bin?: string | Record<string, string>;
    exports?: unknown;
  };
  const commands = lacksHelp ? [] : [...new Set(typeof bin === "string" ? [bin] : Object.values(bin))];
  const load = (label: string, script: string): Probe => ({ kind: "load", label, args: ["-e", script, name] });
  const commandsWith = (kind: Probe["kind"], args: readonly string[]): Probe[] =>
    commands.map((file) => ({
      kind,
      label: [path.normalize(file), ...args].join(" "),
      args: [path.join(root, file), ...args],
    }));
  return [
    load("import", IMPORT),
    // Only `exports` can lead the two to different files.
    ...(exports ? [load("require", REQUIRE)] : []),
    ...commandsWith("help", ["--help"]),
    ...(alsoRunWith ? commandsWith("run", alsoRunWith) : []),
  ];
}

/** An empty project that has the copy installed under the package's name. It serves as the home folder too. */
export function consumerOf(name: string, root: string): string {
  const consumer = mkdtempSync(path.join(SCRATCH, "consumer-"));
  const link = path.join(consumer, "node_modules", name);
  mkdirSync(path.dirname(link), { recursive: true });
  symlinkSync(root, link);
  return consumer;
}

function run({ args }: Probe, consumer: string): Promise<Outcome> {
  // Through NODE_OPTIONS, so that it reaches the processes that a command starts.
  const NODE_OPTIONS = `--require ${JSON.stringify(OFFLINE)}`;
  const env = { ...QUIET, NODE_OPTIONS, PATH: process.env.PATH, HOME: consumer, TMPDIR: consumer };
  return startNode(args, { cwd: consumer, env, timeout: TIMEOUT_MS });
}

function whyFailed({ ending, stderr }: Outcome): string {
  const place = /^(?:file:\/\/)?(\/.*:\d+)$/m.exec(stderr)?.[1];
  const error = /^\s*(\w*Error\b.*)/m.exec(stderr)?.[1];
  return [ending, place && path.relative(SCRATCH, place), error].filter(Boolean).join(", ");
}

/** What works before the migration, and why the rest does not. */
export async function probeOriginal(
  subject: WideSubject,
  root: string,
  consumer: string,
): Promise<{ passed: PassedProbe[]; failed: string[] }> {
  const passed: PassedProbe[] = [];
  const failed: string[] = [];
  for (const probe of probesOf(subject, root)) {
    const outcome = await run(probe, consumer);
    if (outcome.succeeded) passed.push({ ...probe, stdout: outcome.stdout });
    else failed.push(`${probe.label}: ${whyFailed(outcome)}`);
  }
  return { passed, failed };
}

function withoutTimes(output: string): string {
  return output.replace(/[\d.]+ ?(?:ms|seconds)\b/g, "");
}

/** The output counts too, since a command may catch its own failure and still exit with 0. */
export async function brokenAmong(probes: readonly PassedProbe[], consumer: string): Promise<string[]> {
  const broken: string[] = [];
  for (const probe of probes) {
    const outcome = await run(probe, consumer);
    if (!outcome.succeeded) broken.push(`${probe.label}: ${whyFailed(outcome)}`);
    else if (withoutTimes(outcome.stdout) !== withoutTimes(probe.stdout))
      broken.push(`${probe.label}: prints something else`);
  }
  return broken;
}
