// A scratch copy of a folder of fixtures/, and the checks that are made on such a copy.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { CHECKOUT, project } from "./project.js";

export function projectFrom(folder) {
  const scratch = project({});
  fs.cpSync(path.join(CHECKOUT, "fixtures", folder), scratch.root, { recursive: true });
  return scratch;
}

/** Migrates src/, which must have a site. A control must convert them all; any other case may be skipped. */
export function migrateSources(scratch, { mustConvert = false, flags = [] } = {}) {
  const { status, summary } = scratch.report(["migrate", "src", ...flags]);
  expect(status).toBe(0);
  expect(summary.sites).toBeGreaterThan(0);
  if (mustConvert) expect(summary.converted).toBe(summary.sites);
  return summary;
}

/** Node, given these arguments, must succeed and print the same before and after `migrate`. */
export function expectSameOutput(scratch, nodeArguments, { prints, ...options }) {
  expect(scratch.output(process.execPath, nodeArguments), "before").toBe(`${prints}\n`);
  migrateSources(scratch, options);
  expect(scratch.output(process.execPath, nodeArguments), "after").toBe(`${prints}\n`);
}
