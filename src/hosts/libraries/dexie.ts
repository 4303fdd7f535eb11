import type { Host } from "../host.js";

/** Dexie follows a transaction through a limited number of ticks that make no request. */
export const DEXIE: Host = {
  packages: /^dexie(?:$|-)/,
  countsTicks: { written: /\.transaction$/ },
};
