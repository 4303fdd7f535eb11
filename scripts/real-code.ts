// Migrates pinned npm packages, and checks what came of it. Without arguments, both sections run in full.
// npm run real-code -- [wide] [names…] [--no-run] [--keep] [--jobs N]
import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { SCRATCH } from "./real-code/common/workspace.js";
import { checkPinned } from "./real-code/pinned/section.js";
import { checkWide } from "./real-code/wide/section.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { "no-run": { type: "boolean" }, keep: { type: "boolean" }, jobs: { type: "string" } },
});

process.on("exit", () => {
  if (flags.keep) console.log(`The copies are in ${SCRATCH}`);
  else rmSync(SCRATCH, { recursive: true });
});

const jobs = Number(flags.jobs ?? availableParallelism());
if (!Number.isInteger(jobs) || jobs < 1) throw new Error("--jobs must be a whole number, 1 or more.");
const runsPackages = !flags["no-run"];

const isWideAlone = positionals[0] === "wide";
if (!isWideAlone) await checkPinned(positionals, runsPackages);
if (isWideAlone || positionals.length === 0) await checkWide(positionals.slice(1), { runsPackages, jobs });
