// The workflow in docs/ci-gate.md, with the page's own config and commands.
import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lintProject } from "./lint-project.js";

const page = readFileSync("docs/ci-gate.md", "utf8");
const config = /```js\n(.*?)```/s.exec(page)[1];
const [record, lint, migrate, prune] = [...page.matchAll(/```sh\n\s*npx (.*)/g)].map(([, line]) => line.split(" "));

const LEGACY = `export function parse(text) {
  let value;
  try {
    value = JSON.parse(text);
  } catch (error) {
    return String(error);
  }
  return value;
}
`;

const UNCHECKED = `import { safeWrap } from "eslint-plugin-tryaway/runtime";\nawait safeWrap(save);\n`;

test.each(["ESLint 9", "ESLint 10"])("old findings pass and new ones fail, under %s", (host) => {
  const project = lintProject({
    "eslint.config.js": config,
    "src/billing/parse.js": LEGACY,
    "src/shop/parse.js": LEGACY,
  });
  const run = ([command, ...args]) => project.run(command === "eslint" ? host : command, ...args);
  const recorded = () => JSON.parse(readFileSync(path.join(project.directory, "eslint-suppressions.json"), "utf8"));
  const once = { "tryaway/no-escaping-let": { count: 1 } };

  expect(run(record).status).toBe(0);
  expect(recorded()).toEqual({ "src/billing/parse.js": once, "src/shop/parse.js": once });
  expect(run(lint).status).toBe(0);

  project.write("src/shop/save.js", UNCHECKED);
  expect(run(lint)).toMatchObject({ status: 1, stdout: expect.stringContaining("tryaway/no-unchecked-result") });
  rmSync(path.join(project.directory, "src/shop/save.js"));

  expect(run(migrate).status).toBe(0);
  expect(run(lint)).toMatchObject({ status: 2, stderr: expect.stringContaining("--prune-suppressions") });
  expect(run(prune).status).toBe(0);
  expect(recorded()).toEqual({ "src/shop/parse.js": once });

  project.write("src/billing/parse.js", LEGACY);
  expect(run(lint)).toMatchObject({ status: 1, stdout: expect.stringContaining("tryaway/no-escaping-let") });
});
