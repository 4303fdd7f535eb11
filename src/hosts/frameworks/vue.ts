import type { Host } from "../host.js";

export const VUE: Host = {
  files: /\.vue$/i,
  restoresContextAtTopLevel: true,
};
