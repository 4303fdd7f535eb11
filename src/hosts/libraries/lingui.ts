import type { Host } from "../host.js";

export const LINGUI: Host = {
  packages: /^@lingui\//,
  readsPlaceholders: true,
};
