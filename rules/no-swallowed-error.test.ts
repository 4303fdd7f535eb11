import { testFindings, testSuggestions } from "../tests/rule-cases.js";
import rule from "./no-swallowed-error.js";

const after = (code) => `const [e, v] = await safeWrap(load); ${code}`;

testFindings("no-swallowed-error", rule, {
  accepted: [
    "try { f(); } catch { /* optional */ }",
    "try { f(); } catch (e) { log(e); }",
    "try {} finally {}",
    "const e = other(); if (e) {}",
    ...["if (e) { /* optional */ }", "if (e) return;", "if (!e) {} else log(e);", "if (e || skip) {}", "if (v) {}"].map(
      after,
    ),
  ],
  reported: {
    emptyCatch: ["try { f(); } «catch {}»", "try { f(); } «catch (e) { ; }» finally { done(); }"],
    emptyBranch: [
      ...[
        "if (e) «{}»",
        "if (e) «;»",
        "if (e !== null) «{}» else use(v);",
        "if (!e) use(v); else «{}»",
        "if (e?.code === 'ENOENT') «{}»",
        "const failed = !!e; if (failed) «{}»",
      ].map(after),
      "const r = mightThrowSync(f); if (r[0]) «{}»",
    ],
  },
});

testSuggestions(rule, [
  ["emptyCatch", "try { f(); } «catch {}»", { passOn: "try { f(); } catch (error) {\n  throw error;\n}" }],
  ["emptyCatch", "try { f(); } «catch ({ code }) {}»", {}],
  ["emptyBranch", after("if (e) «{}» return ok(v);"), { passOn: after("if (e) {\n  return err(e);\n} return ok(v);") }],
]);
