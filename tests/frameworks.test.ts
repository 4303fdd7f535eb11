// Code from fixtures/frameworks that a framework compiles or schedules, run before and after the built command's
// `migrate`. A runner in tests/frameworks stands in for the framework's build.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { expect, test } from "vitest";
import { expectSameOutput, migrateSources, projectFrom } from "./support/fixture-project.js";

const FRAMEWORKS = path.join(import.meta.dirname, "frameworks");

const runner = (name) => path.join(FRAMEWORKS, "runners", `${name}.js`);
const SVELTE = ["--conditions=browser", runner("svelte")];
const [VUE, NUXT, DEXIE, LINGUI, REACT_COMPILER] = ["vue", "nuxt", "dexie", "lingui", "react-compiler"].map((name) => [
  runner(name),
]);

const CASES = {
  // Vue restores the component after an await at the top of <script setup>, and not after one in a closure.
  "vue-instance-after-await": { run: VUE, prints: "<p>Ada dark</p>\n<p>Bo dark</p>" },
  // Nuxt does the same for the awaits of a middleware's own function.
  "nuxt-middleware-after-await": { run: NUXT, prints: "app goes to /login" },
  // So does Svelte, at the top of the script.
  "svelte-context-after-await": { run: SVELTE, prints: "text: Ada dark" },
  // A declaration stays in its own script block, and what lies between the blocks stays too.
  "vue-two-script-blocks": { run: VUE, prints: "<p>Hello Ada</p>\n<p>Hello Ada</p>" },
  "svelte-two-script-blocks": { run: SVELTE, prints: "text: Limits 3" },
  // A script's $name is a use of the variable called name, which must stay at the top level.
  "svelte-store-declaration-moves": { run: SVELTE, prints: "text: 12" },
  // A $: statement runs again, so a variable outside it carries a value from one run to the next.
  "svelte-reactive-statement-runs-again": { run: SVELTE, prints: "text: 1\ninvalid\ntext: 1" },
  // Dexie follows a transaction through a limited number of ticks with no request, so the rewrite must add none.
  "dexie-transaction-is-lost": { run: DEXIE, prints: "fulfilled 2" },
  // Lingui names a placeholder after its variable: under another name, the message has no translation.
  "lingui-placeholder-is-renamed": {
    run: LINGUI,
    prints: 'message: "Could not clear: {error}"\nmessage: "Could not import: {error}"',
  },
  "react-compiler-assignment-in-a-closure": { run: REACT_COMPILER, prints: "compiled" },

  // A try in a component's own function or event handler converts.
  "control-vue-handler": { run: VUE, prints: "<p>ADA dark</p>\n<p>BO dark</p>", mustConvert: true },
  "control-svelte-handler": { run: SVELTE, prints: "text: 0 !\ntext: 2 !\ntext: -1 !", mustConvert: true },
  "control-react-handler": { run: REACT_COMPILER, prints: "compiled", mustConvert: true },
};

/** Lets the project import the frameworks, wherever npm has put them. */
function linkFrameworks(scratch) {
  const require = createRequire(path.join(FRAMEWORKS, "package.json"));
  for (const name of Object.keys(require("./package.json").dependencies)) {
    const candidates = require.resolve.paths(name).map((folder) => path.join(folder, name));
    const link = scratch.path(path.join("node_modules", name));
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(candidates.find(fs.existsSync), link, "junction");
  }
}

test.each(Object.entries(CASES))("%s", (name, { run, ...expected }) => {
  const scratch = projectFrom(`frameworks/${name}`);
  linkFrameworks(scratch);
  expectSameOutput(scratch, run, expected);
});

// Reanimated's Babel plugin sends some callbacks to the UI thread, where an imported function cannot be called.
test.each([
  ["reanimated-callbacks", 0],
  ["control-reanimated-file-with-a-plain-callback", 1],
])("%s", (name, converted) => {
  expect(migrateSources(projectFrom(`frameworks/${name}`)).converted).toBe(converted);
});
