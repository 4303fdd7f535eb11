import type { Host } from "../host.js";

export const SVELTEKIT: Host = {
  alwaysThrows: { imports: /^@sveltejs\/kit#(?:error|redirect)$/ },
};
