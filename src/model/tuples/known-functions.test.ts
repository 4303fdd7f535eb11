import { expect, test } from "vitest";
import { parseResultFunction } from "./known-functions.js";

test.each([
  [7, "expected a name or an object"],
  [{ module: "go" }, '"name" must be'],
  [{ name: "go", module: 1 }, '"module" must be'],
  [{ name: "go", order: "last" }, '"order" must be "error-first" or "error-last"'],
  [{ name: "go", async: "yes" }, '"async" must be'],
  [{ name: "go", from: "go" }, '"from" is not one of'],
])("the entry %j is refused by name", (entry, problem) => {
  expect(() => parseResultFunction(entry)).toThrow(`${JSON.stringify(entry)} is not valid: ${problem}`);
});

test("an entry gives its slot order, and whether to await it", () => {
  expect(parseResultFunction({ name: "go", order: "error-last", async: true }).returns).toMatchObject({
    kind: "promise",
    of: { layout: { errorSlot: 1 } },
  });
});
