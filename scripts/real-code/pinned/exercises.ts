import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { node, outputOf } from "../common/processes.js";
import { SCRATCH } from "../common/workspace.js";

/** Runs a copy of a package, and lists what it did. Two copies that behave alike give equal lists. */
export type Exercise = (root: string) => string[];

function sampleProject(files: Readonly<Record<string, string>>): string {
  const root = mkdtempSync(path.join(SCRATCH, "sample-"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
  return root;
}

function digestOf(file: string): string {
  return createHash("sha256").update(readFileSync(file)).digest("hex");
}

/** Leaves out the tests of fastify's link checker, which is about the outside network, and of its bundler set-ups. */
export const fastifyTests: Exercise = (root) => {
  const files = readdirSync(path.join(root, "test"), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.test\.m?js$/.test(name) && !/^(?:scripts|bundler)[\\/]/.test(name))
    .map((name) => path.join("test", name));
  const { stdout } = node(
    ["--test", "--test-reporter=tap", "--test-concurrency=2", "--test-timeout=120000", ...files],
    root,
  );
  return Array.from(
    stdout.matchAll(/^\s*(ok|not ok) \d+ - (.*)$/gm),
    ([, verdict, title]) => `${verdict}: ${title?.replace(root, ".")}`,
  );
};

export const npmCommands: Exercise = (root) => {
  const project = sampleProject({
    "package.json": JSON.stringify({ name: "sample", version: "1.0.0", dependencies: { part: "1.0.0" } }),
    "index.js": "module.exports = 1;\n",
    "node_modules/part/package.json": JSON.stringify({ name: "part", version: "1.0.0" }),
  });
  const npm = (...args: string[]): string =>
    outputOf(
      [
        path.join(root, "bin/npm-cli.js"),
        ...args,
        "--offline",
        "--no-update-notifier",
        `--cache=${path.join(SCRATCH, "npm-cache")}`,
      ],
      project,
    );
  return [npm("ls"), npm("ls", "--json"), npm("pack"), digestOf(path.join(project, "sample-1.0.0.tgz"))];
};

const BUILD = `
const [root, mode] = process.argv.slice(1);
const webpack = require(root);
const plugins = mode === "development" ? [new webpack.HotModuleReplacementPlugin()] : [];
const config = { mode, plugins, entry: "./src/index.js", devtool: "source-map", experiments: { css: true }, optimization: { minimize: false } };
webpack({ ...config, output: { path: require("node:path").resolve("dist", mode) } }, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
});`;

/** A development build with hot reloading too, since that copies functions of webpack's own into the bundle. */
export const webpackBuild: Exercise = (root) => {
  const project = sampleProject({
    "package.json": JSON.stringify({ name: "sample" }),
    "src/index.js": `import "./style.css";\nimport data from "./data.json";\nimport { add } from "./math.js";\nconsole.log(add(data.n, require("./legacy.cjs")), new URL("./note.txt", import.meta.url));\nimport(/* webpackChunkName: "lazy" */ "./lazy.js");\n`,
    "src/math.js": "export const add = (a, b) => a + b;\nexport const unused = 1;\n",
    "src/legacy.cjs": "module.exports = 2;\n",
    "src/lazy.js": "export default 3;\n",
    "src/data.json": '{ "n": 1 }\n',
    "src/style.css": "body { color: red; }\n",
    "src/note.txt": "An asset.\n",
  });
  return ["production", "development"].flatMap((mode) => {
    outputOf(["-e", BUILD, root, mode], project);
    const output = path.join(project, "dist", mode);
    return readdirSync(output).map((name) => `${mode}/${name} ${digestOf(path.join(output, name))}`);
  });
};
