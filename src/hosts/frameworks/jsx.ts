import type { Host } from "../host.js";

/** The classic transform calls a factory that must be in scope. */
export const JSX: Host = {
  jsxFactories: ["React", "h", "Fragment"],
};
