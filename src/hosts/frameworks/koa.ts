import type { Host } from "../host.js";

export const KOA: Host = {
  alwaysThrows: { written: /^ctx\.throw$/ },
};
