// Runs overlapping calls of one function. A scheduler settles their promises and drains the microtasks after each
// turn, so extra ticks at an `await` change nothing.
//
//   io.wait(name)    gives a promise that the scheduler resolves or rejects
//   io.call(name)    throws where the schedule allows a throw before an await, and so does `io.wait`
//   io.check(name)   may throw under every schedule
//   console.log(id)  is recorded for the call of that id
import { setImmediate as drainMicrotasks } from "node:timers/promises";
import { describe, generator, load } from "../../faults.js";

const CALLS = [0, 1, 2];

/** One call runs at a time, so everything happens in the same order. */
export const STAGGERED = { name: "staggered", throwsAtOnce: true, isOrdered: true };

/** A path that did not suspend must finish before the next call starts. */
export const STARTED_TOGETHER = { name: "started together", startsTogether: true, isOrdered: true };

/** Effects may interleave where a closure ends, but each call must see the values that it saw. */
export const RELEASED_TOGETHER = { name: "released together", startsTogether: true, releasesTogether: true };

/** A handler may run a tick late, but the same calls must get past a test on the way in. */
export const THROWING_TOGETHER = { name: "throwing together", startsTogether: true, throwsAtOnce: true };

function argumentsFor(schedule, random, log, waiting) {
  const mayThrow = (name) => {
    if (random() < 0.3) throw new Error(name);
  };
  const promised = (name) => {
    const [fails, value] = [random() < 0.25, 1 + Math.floor(random() * 9)];
    const promise = new Promise((resolve, reject) =>
      waiting.push(() => (fails ? reject(new Error(name)) : resolve(value))),
    );
    promise.catch(() => {});
    return promise;
  };
  const call = (name, ...args) => {
    log(name, ...args);
    if (schedule.throwsAtOnce) mayThrow(name);
  };
  const io = {
    call,
    wait: (name) => (call(name), promised(name)),
    check: (name) => (log(name), mayThrow(name)),
  };
  const stale = random() < 0.5 ? { note: log } : undefined;
  return [io, stale, random() < 0.5 ? [] : [1, 2], promised("pending")];
}

async function trace(program, schedule, seed) {
  const events = [];
  const logFor =
    (caller) =>
    (...args) =>
      void events.push({ caller, text: args.map((arg) => describe(arg)).join(" ") });
  const { owner, snapshot } = program({ log: (caller, ...args) => logFor(caller)(...args) });
  const waiting = CALLS.map(() => []);
  const states = [];
  const endTurn = async () => {
    await drainMicrotasks();
    states.push(describe(snapshot()));
  };

  const calls = [];
  for (const caller of CALLS) {
    // Calls that are released together meet the same faults, so which of them is ahead does not matter.
    const random = generator(seed * CALLS.length + (schedule.releasesTogether ? 0 : caller));
    const call = owner.subject(caller, ...argumentsFor(schedule, random, logFor(caller), waiting[caller]));
    calls.push(Promise.allSettled([call]).then(([outcome]) => describe(outcome)));
    if (!schedule.startsTogether) await endTurn();
  }
  await endTurn();

  const random = generator(seed);
  for (let queues; (queues = waiting.filter(({ length }) => length > 0)).length > 0; await endTurn()) {
    const due = schedule.releasesTogether ? queues : [queues[Math.floor(random() * queues.length)]];
    for (const queue of due) queue.shift()();
  }

  const outcomes = await Promise.all(calls);
  if (schedule.isOrdered) return { states, outcomes, events: events.map(({ caller, text }) => `${caller}: ${text}`) };
  const storyOf = (id) => [...events.filter(({ caller }) => caller === id).map(({ text }) => text), outcomes[id]];
  return { states, calls: CALLS.map((id) => storyOf(id).join(", ")).sort() };
}

/** The traces of the first schedule and seed on which two programs differ. */
export async function firstOverlapDifference(beforeText, afterText, { schedules, seeds }) {
  const [before, after] = [load(beforeText), load(afterText)];
  for (const schedule of schedules) {
    for (let seed = 1; seed <= seeds; seed++) {
      const [expected, actual] = [await trace(before, schedule, seed), await trace(after, schedule, seed)];
      if (JSON.stringify(expected) !== JSON.stringify(actual))
        return { schedule: schedule.name, seed, expected, actual };
    }
  }
  return undefined;
}
