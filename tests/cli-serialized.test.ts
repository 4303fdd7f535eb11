import { expect, test } from "vitest";
import { ESM, project } from "./support/project.js";

test.each([
  ['import { parse } from "./dom.js";\npage.evaluate(parse, "{");', "serialized-function"],
  ['import { parse as read } from "./dom.js";\npage.$eval("p", read);', "serialized-function"],
  ['import * as dom from "./dom.js";\nsend(dom.parse.toString());', "serialized-function"],
  ['const { parse } = require("./dom.js");\ndriver.executeScript(parse);', "serialized-function"],
  ['import { parse } from "./dom.js";\npage.evaluate(parse("{"));', "converted"],
  ['import { other } from "./dom.js";\nconst parse = () => {};\npage.evaluate(parse);', "converted"],
])("a function that another file sends as text: %j", (user, expected) => {
  const { sites } = project({ "dom.js": ESM, "user.js": user }).report(["check"]);
  expect(sites.map(({ reason, status }) => reason ?? status)).toEqual([expected]);
});
