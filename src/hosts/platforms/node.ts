import type { Host } from "../host.js";

export const NODE: Host = {
  endsProcess: { globals: /^(?:process\.(?:exit|abort)|Deno\.exit)$/, imports: /^process#(?:exit|abort)$/ },
  alwaysThrows: { imports: /^assert(?:\/strict)?#(?:strict\.)?fail$/ },
  asserts: { imports: /^assert(?:\/strict)?#/ },
  dropsReturn: { written: /(?:^|\.)(?:setImmediate|nextTick)$/ },
  givesPlainData: { globals: /^Buffer\.(?:from|concat)$/ },
  entersContext: { written: /\.enterWith$/ },
};

/** What a CommonJS file is given as parameters, and so cannot declare again. */
export const COMMONJS_NAMES: readonly string[] = ["require", "module", "exports", "__dirname", "__filename"];

/** A file without this word calls nothing that `entersContext`, so it need not be parsed to find out. */
export const ENTERS_CONTEXT = "enterWith";
