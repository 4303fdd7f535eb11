// For a longer run: PROGRAMS=50000 SEED=7 npx vitest run tests/differential.test.ts
import fc from "fast-check";
import { expect, test } from "vitest";
import { migrate } from "./support/engine.js";
import { firstDifference, load } from "./support/faults.js";
import { program } from "./support/programs.js";

const numRuns = Number(process.env.PROGRAMS ?? 1500);
const seed = Number(process.env.SEED ?? 1);

function partedDirectives(text) {
  const directives = [...text.matchAll(/-next-line -- (t\d+).*\n(?=(.*))/g)];
  return directives.filter(([, tag, below]) => !below.includes(`"${tag}"`)).map(([, tag]) => tag);
}

// Without `exact` a handler may see the stand-in for a falsy throw, so falsy values are thrown only with it.
test("a rewritten program does what the original did", { timeout: 0 }, async () => {
  const counts = {};
  const property = fc.asyncProperty(program, fc.boolean(), async (text, exact) => {
    const { text: output, sites } = migrate(text, { filename: "file.cjs", exact });
    for (const { shape, reason } of sites) counts[shape ?? reason] = (counts[shape ?? reason] ?? 0) + 1;
    const shown = `\n${text}\n${output}`;
    expect(await firstDifference(load(text), load(output), { seeds: 12, falsy: exact }), shown).toBeUndefined();
    expect(
      sites.filter(({ reason }) => reason === "unsafe-output"),
      shown,
    ).toEqual([]);
    expect(output.match(/\/\/ "t\d+" \w+/g)?.sort(), shown).toEqual(text.match(/\/\/ "t\d+" \w+/g)?.sort());
    expect(partedDirectives(output), shown).toEqual([]);
    expect(output.match(/\bcatch\b/g)?.length ?? 0, shown).toBe(sites.filter(({ reason }) => reason).length);
    expect(migrate(output, { filename: "file.cjs", exact }).text, shown).toBe(output);
  });
  await fc.assert(property, { numRuns, seed, includeErrorInReport: true });

  console.info(`${numRuns} programs, seed ${seed}:`, counts);
  for (const shape of ["step", "sequence", "block"]) expect(counts[shape], shape).toBeGreaterThan(0);
});
