import type { Host } from "../host.js";

export const SVELTE: Host = {
  files: /\.svelte(?:\.(?:test\.|spec\.)?[jt]s)?$/i,
  declaresState: { globals: /^\$(?:state|derived|props|bindable)\b(?!\.(?:snapshot|eager)$)/ },
  restoresContextAtTopLevel: true,
  hasDollarSyntax: true,
};
