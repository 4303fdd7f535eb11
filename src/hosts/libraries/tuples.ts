import type { Host } from "../host.js";

export const TUPLE_LIBRARIES: Host = {
  tupleFunctions: [
    { modules: ["await-to-js"], names: ["default", "to"], empty: "undefined", gives: "promise" },
    // `attempt` in es-toolkit/compat is lodash's, which returns no tuple.
    { modules: ["es-toolkit", "es-toolkit/util"], names: ["attempt"], empty: "null", gives: "tuple" },
    { modules: ["es-toolkit", "es-toolkit/util"], names: ["attemptAsync"], empty: "null", gives: "promise" },
    { modules: ["radash"], names: ["tryit", "try"], empty: "undefined", gives: "function" },
  ],
};

/** A runtime with no `safeWrap`, `caught` or `cause`. It puts a falsy throw into the slot as it is. */
export const SEMOLA = "semola/errors";
