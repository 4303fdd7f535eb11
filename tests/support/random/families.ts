// Each kind of random program, with the oracle that finds where two of its kind differ.
import { firstDifference, load } from "../faults.js";
import { loadComponent, markupOf } from "./oracles/components.js";
import { loadCommonJs, loadEsModule } from "./oracles/modules.js";
import {
  firstOverlapDifference,
  RELEASED_TOGETHER,
  STAGGERED,
  STARTED_TOGETHER,
  THROWING_TOGETHER,
} from "./oracles/schedules.js";
import { component } from "./programs/components.js";
import {
  catchPatterns,
  commentedFunction,
  exitingFunction,
  hoistedFunctions,
  plainFunction,
} from "./programs/functions.js";
import { anySharedState, checkThenLock, lockOnEntry, sharedCounters } from "./programs/overlapping-calls.js";
import { commonJsModule, esModule } from "./programs/top-level.js";

// Without `exact` a handler may see the stand-in for a falsy throw, so falsy values are thrown only with it.
const underFaults =
  (loadText) =>
  async (before, after, { filename, exact }) =>
    firstDifference(loadText(before, filename), loadText(after, filename), { seeds: 12, falsy: exact });

const underSchedules =
  (...schedules) =>
  (before, after) =>
    firstOverlapDifference(before, after, { schedules, seeds: 6 });

const inOneCall = underFaults((text) => load(text));

async function inComponent(before, after, options) {
  const [expected, actual] = [markupOf(before), markupOf(after)];
  return expected === actual ? underFaults(loadComponent)(before, after, options) : { expected, actual };
}

export const FAMILIES = [
  { name: "plain functions", programs: plainFunction, compare: inOneCall, shapes: ["step", "sequence", "block"] },
  { name: "process.exit", programs: exitingFunction, compare: inOneCall },
  { name: "hoisted functions", programs: hoistedFunctions, compare: inOneCall },
  { name: "catch patterns", programs: catchPatterns, compare: inOneCall },
  { name: "comments everywhere", programs: commentedFunction, compare: inOneCall },
  { name: "CommonJS top level", programs: commonJsModule, compare: underFaults(loadCommonJs) },
  { name: "ES module top level", programs: esModule, compare: underFaults(loadEsModule) },
  { name: "components", programs: component, compare: inComponent },
  { name: "overlapping calls", programs: anySharedState, compare: underSchedules(STAGGERED, STARTED_TOGETHER) },
  { name: "lost updates", programs: sharedCounters, compare: underSchedules(RELEASED_TOGETHER) },
  { name: "check then lock", programs: checkThenLock, compare: underSchedules(RELEASED_TOGETHER) },
  { name: "throws under a lock", programs: lockOnEntry, compare: underSchedules(THROWING_TOGETHER) },
];
