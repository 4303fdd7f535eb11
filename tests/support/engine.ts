import { rewrite } from "../../src/rewrite/index.js";

export const RUNTIME = { specifier: "eslint-plugin-tryaway/runtime", helpers: ["caught", "mightThrow", "mightThrowSync", "safeWrap"] };

export function optionsWith(options = {}) {
  return { filename: "file.js", packageType: "module", runtime: () => RUNTIME, ...options };
}

export function migrate(text, options = {}) {
  return rewrite(text, optionsWith(options));
}
