// Runs a component as Vue and Svelte do: the module's script once, then for each instance the other script and the
// reads of the markup. The imports of both scripts come first.
import { loadFunction, splitModule } from "./modules.js";

const SCRIPT = /<script([^>]*)>([^]*?)<\/script>/g;

export const markupOf = (text) => text.replace(SCRIPT, "<script$1></script>");

export function loadComponent(text, filename) {
  const isInstance = (attributes) =>
    filename.endsWith(".vue") ? /setup/.test(attributes) : !/module/.test(attributes);
  const scripts = [...text.matchAll(SCRIPT)];
  const [module, instance] = [false, true].map((wanted) =>
    splitModule(scripts.find(([, attributes]) => isInstance(attributes) === wanted)?.[2] ?? ""),
  );
  const shown = markupOf(text).match(/(?<=\{ ?)\w+/g) ?? [];
  return loadFunction(`async () => {
    "use strict";
    ${module.imports}
    ${instance.imports}
    ${module.code}
    ;const render = async () => {
      ${instance.code}
      ;return [${shown}];
    };
    return [...(await Promise.allSettled([render()])), ...(await Promise.allSettled([render()]))];
  }`);
}
