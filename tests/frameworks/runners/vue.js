// Renders src/App.vue twice on the server. The app provides `theme`.
import fs from "node:fs";
import { createSSRApp } from "vue";
import { compileScript, parse } from "vue/compiler-sfc";
import { renderToString } from "vue/server-renderer";
import { importCompiled } from "./import-compiled.js";

const { descriptor } = parse(fs.readFileSync("src/App.vue", "utf8"));
const compiled = await importCompiled(compileScript(descriptor, { id: "app", inlineTemplate: true }).content);
// Without this, a component that takes no `text` would show it as an attribute.
const App = { ...compiled, inheritAttrs: false };
for (const text of ['{"name":"Ada"}', '{"name":"Bo"}']) {
  console.log(await renderToString(createSSRApp(App, { text }).provide("theme", "dark")));
}
