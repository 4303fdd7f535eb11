import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { transform } from "esbuild";
import { ROOT } from "../shared/packages.js";
import { median, ratioAtMost, workspace, type Figure } from "./measure.js";

const RUNTIME = path.join(ROOT, "dist/runtime/index.js");
const RIVALS = { "await-to-js": "3.0.0", "es-toolkit": "1.53.2", neverthrow: "8.2.0" };

/** Runs differ by about this much, so a closer result is a tie. */
const TIE = 1.1;

const tuple = (call: string): string => `const [error, value] = ${call}; sum += error ? 1 : value;`;
const result = (call: string): string => `const result = ${call}; sum += result.isErr() ? 1 : result.value;`;
const native = (call: string): string => `try { sum += ${call}; } catch { sum += 1; }`;

/** One loop body for each contender. Ours comes first and native try/catch last. */
const CONTESTS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  mightThrowSync: {
    tryaway: tuple("mightThrowSync(() => work(i))"),
    "es-toolkit": tuple("attempt(() => work(i))"),
    neverthrow: result("fromThrowable(() => work(i))()"),
    "try/catch": native("work(i)"),
  },
  mightThrow: {
    tryaway: tuple("await mightThrow(load(i))"),
    "await-to-js": tuple("await awaitTo.to(load(i))"),
    neverthrow: result("await fromPromise(load(i), same)"),
    "try/catch": native("await load(i)"),
  },
  safeWrap: {
    tryaway: tuple("await safeWrap(() => load(i))"),
    "es-toolkit": tuple("await attemptAsync(() => load(i))"),
    neverthrow: result("await fromAsyncThrowable(() => load(i))()"),
    "try/catch": native("await load(i)"),
  },
};

/** Prints the nanoseconds of one call, from the quickest of its batches. */
function program(body: string, fails: boolean): string {
  const calls = fails ? 20_000 : body.includes("await ") ? 200_000 : 5_000_000;
  return `import { mightThrow, mightThrowSync, safeWrap } from ${JSON.stringify(pathToFileURL(RUNTIME).href)};
import { attempt, attemptAsync } from "es-toolkit/util";
import awaitTo from "await-to-js";
import { fromAsyncThrowable, fromPromise, fromThrowable } from "neverthrow";
const failure = new Error("prepared, so that no stack trace is timed");
const same = (error) => error;
const work = (i) => { ${fails ? "throw failure;" : "return (i & 1) * 2;"} };
const load = async (i) => work(i);
async function batch() {
  let sum = 0;
  for (let i = 0; i < ${calls}; i++) { ${body} }
  if (sum !== ${calls}) throw new Error("wrong sum " + sum);
}
let quickest = Infinity;
for (let round = 0; round < 8; round++) {
  const start = performance.now();
  await batch();
  quickest = Math.min(quickest, performance.now() - start);
}
console.log((quickest * 1e6) / ${calls});
`;
}

/** A process each, so that no contender runs on code that was optimised for another. */
function nanoseconds(cwd: string, body: string, fails: boolean): number {
  writeFileSync(path.join(cwd, "run.mjs"), program(body, fails));
  return Number(execFileSync(process.execPath, ["run.mjs"], { cwd, encoding: "utf8" }));
}

function contest(cwd: string, rounds: number, wrapper: string, fails: boolean): Figure[] {
  const contenders = Object.entries(CONTESTS[wrapper] ?? {});
  const samples = Array.from({ length: rounds }, () => contenders.map(([, body]) => nanoseconds(cwd, body, fails)));
  const times = contenders.map((_, index) => median(samples.map((sample) => sample[index] ?? NaN)));
  const [ours = NaN, ...rivals] = times.slice(0, -1);
  const value = contenders.map(([name], index) => `${name} ${times[index]?.toFixed(1)} ns`).join(", ");
  return [
    { label: `\`${wrapper}\`, ${fails ? "failing" : "succeeding"}`, value },
    ratioAtMost("Against the fastest other wrapper", ours / Math.min(...rivals), TIE),
  ];
}

export function wrappers(rounds: number): Figure[] {
  const cwd = workspace("wrappers", { "package.json": JSON.stringify({ dependencies: RIVALS }) });
  execFileSync("npm", ["install", "--ignore-scripts", "--omit=optional", "--no-audit", "--silent"], { cwd });
  return Object.keys(CONTESTS).flatMap((wrapper) =>
    [false, true].flatMap((fails) => contest(cwd, rounds, wrapper, fails)),
  );
}

export async function runtimeSize(): Promise<Figure[]> {
  const { code } = await transform(readFileSync(RUNTIME, "utf8"), { minify: true, format: "esm" });
  const bytes = gzipSync(code, { level: 9 }).length;
  const target = { text: "under 600 bytes", isMet: bytes < 600 };
  return [{ label: "Every export, minified and gzipped", value: `${bytes} bytes`, target }];
}
