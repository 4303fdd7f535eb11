// Mounts src/App.svelte with the context `theme`, clicks each button in turn, and prints the text after each step.
// Needs --conditions=browser.
import fs from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Window } from "happy-dom";
import { compile } from "svelte/compiler";
import { importCompiled } from "./import-compiled.js";

const window = (globalThis.window = new Window());
for (const key of ["document", "navigator", "Node", "Element", "Text", "Comment", "HTMLMediaElement"]) {
  globalThis[key] ??= window[key];
}
const { body } = window.document;

async function show() {
  await nextTurn();
  console.log("text:", body.textContent.trim());
}

const source = fs.readFileSync("src/App.svelte", "utf8");
const App = await importCompiled(compile(source, { experimental: { async: source.includes("await ") } }).js.code);
// Svelte looks for the globals as it loads.
const { mount } = await import("svelte");
mount(App, { target: body, context: new Map([["theme", "dark"]]) });
await show();
for (const button of body.querySelectorAll("button")) {
  button.click();
  await show();
}
