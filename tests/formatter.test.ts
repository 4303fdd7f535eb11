// The text that is verified and compiled is the text that the project's Prettier makes.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT, project, tsconfig } from "./support/project.js";

function withPrettier(files) {
  const scratch = project(files);
  fs.mkdirSync(scratch.path("node_modules"));
  fs.symlinkSync(path.join(CHECKOUT, "node_modules/prettier"), scratch.path("node_modules/prettier"));
  return scratch;
}

function expectFormatted(scratch, ...files) {
  expect(scratch.output(process.execPath, ["node_modules/prettier/bin/prettier.cjs", "--check", ...files])).toContain(
    "All matched",
  );
}

test("a file that Prettier had formatted still is, and another is not touched", () => {
  const text = `export async function load(client, identifier) {
  try {
    return await client.query(identifier, { cache: true, retries: 3 });
  } catch (error) {
    const html = (parts) => parts.join("");
    return html\`<p>none</p>\`;
  }
}
`;
  const scratch = withPrettier({
    ".prettierrc": { printWidth: 72, trailingComma: "all" },
    "a.js": text,
    "b.js": `${text}let  loose=1\n`,
  });
  scratch.migrate();
  expect(scratch.read("a.js")).toContain("safeWrap");
  expect(scratch.read("b.js")).toMatch(/safeWrap[^]*let {2}loose=1/);
  expectFormatted(scratch, "a.js", ...scratch.runtimeFiles());
});

const announce = (directive, call) => `export function announce(send: (topic: string, body: string) => void) {
  try {
    // ${directive}
    ${call}
  } catch {
    return false;
  }
  return true;
}
`;

test.each([
  ["@ts-ignore", 'send("orders/created/with-a-rather-long-topic-name", 42); // may be closed', []],
  ["@ts-expect-error", 'send("orders/created/with-a-rather-long-topic-name-and-a-bit-more", 42);', []],
  ["@ts-ignore", 'send("orders/created/with-a-rather-long-topic-name", 42); // may be closed', ["--no-typecheck"]],
  ["eslint-disable-next-line no-x", 'send("orders/created/with-a-rather-long-topic-name", "42");', []],
])("a line that Prettier would break stays under its %s: %s %j", (directive, call, flags) => {
  const scratch = withPrettier({ "tsconfig.json": tsconfig({ noEmit: true }), "a.ts": announce(directive, call) });
  expectFormatted(scratch, "a.ts");
  const promised = scratch.report(["check", ...flags]).sites;
  expect(scratch.report(["migrate", ...flags]).sites).toEqual(promised);
  expect(promised).toMatchObject([{ status: "converted" }]);
  expect(scratch.read("a.ts").split(`// ${directive}\n`)[1].split("\n")[0]).toContain(call.split(";")[0]);
  expectFormatted(scratch, "a.ts");
  scratch.tsc();
});
