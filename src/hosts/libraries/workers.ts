import type { Host } from "../host.js";

/** Libraries that run a function on another thread, or store it as text. */
export const WORKERS: Host = {
  sendsFunction: {
    written:
      /(?:^|\.)(?:(?:stringify|interpolate|serialize)(?:Function|Fn)|serialize|Worker|useWorker|useWebWorkerFn|workerize|greenlet|runOnUI)$|^pool\.exec$/,
  },
  sendingDirective: "worklet",
};
