import type { Host } from "../host.js";

export const NODE: Host = {
  endsProcess: { globals: /^(?:process\.(?:exit|abort)|Deno\.exit)$/, imports: /^process#(?:exit|abort)$/ },
  alwaysThrows: { imports: /^assert(?:\/strict)?#(?:strict\.)?fail$/ },
  asserts: { imports: /^assert(?:\/strict)?#/ },
  dropsReturn: { written: /(?:^|\.)(?:setImmediate|nextTick)$/ },
  givesPlainData: { globals: /^Buffer\.(?:from|concat)$/ },
};

/** What a CommonJS file is given as parameters, and so cannot declare again. */
export const COMMONJS_NAMES: readonly string[] = ["require", "module", "exports", "__dirname", "__filename"];

/** The method of an `AsyncLocalStorage` that sets a context for the rest of the async function that it runs in. */
export const ENTERS_CONTEXT = "enterWith";
