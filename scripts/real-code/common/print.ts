import type { Site } from "./command.js";

export function tally(names: readonly (string | undefined)[]): string {
  const counts = new Map<string, number>();
  for (const name of names) if (name) counts.set(name, (counts.get(name) ?? 0) + 1);
  return (
    [...counts]
      .sort(([, a], [, b]) => b - a)
      .map(([name, count]) => `${name} ${count}`)
      .join(", ") || "none"
  );
}

export function share(converted: number, sites: number): string {
  return `${converted} of ${sites} (${((100 * converted) / sites).toFixed(1)}%)`;
}

/** Prints a list that must be empty. */
export function expectNone(title: string, problems: readonly string[]): void {
  console.log(`  ${title}: ${problems.length}`);
  for (const problem of problems) console.log(`    ${problem}`);
  if (problems.length > 0) process.exitCode = 1;
}

export function countConverted(sites: readonly Site[]): number {
  return sites.filter(({ shape }) => shape).length;
}

export function printTotals(sites: readonly Site[]): void {
  const skipped = tally(sites.map(({ reason }) => reason));
  console.log(`\nIn all: ${share(countConverted(sites), sites.length)} converted; skipped: ${skipped}`);
}

export function expectAtLeast(minimum: number, count: number, what: string): void {
  if (count >= minimum) return;
  console.log(`  too few ${what}: ${count}, and it takes ${minimum}`);
  process.exitCode = 1;
}
