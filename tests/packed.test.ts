import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { packBuild } from "../scripts/install/pack.js";
import { tryOut } from "../scripts/install/try-out.js";
import { CHECKOUT, Project } from "./support/project.js";

describe("the packed package", () => {
  const scratch = mkdtempSync(path.join(tmpdir(), "tryaway-packed-"));
  let tarball;
  beforeAll(() => void (tarball = packBuild(scratch)));
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  it("installs, migrates a project, and loads in ESLint", () => {
    expect(() => tryOut(path.join(scratch, "app"), { manager: "npm", source: tarball })).not.toThrow();
  });

  it.each([
    ["publint", ["--strict"]],
    ["attw", []],
  ])("passes %s", (tool, flags) => {
    const { status, stdout, stderr } = new Project({}).exec(path.join(CHECKOUT, "node_modules/.bin", tool), [
      tarball,
      ...flags,
    ]);
    expect(status, stdout + stderr).toBe(0);
  });
});
