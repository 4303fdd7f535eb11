import { IMPORT, RUNTIME, testFindings, testSuggestions } from "../tests/rule-cases.js";
import rule from "./no-misused-wrapper.js";

const NEXT = 'import { notFound, redirect, unstable_rethrow } from "next/navigation";\n';
const inNext = (code) => ({ file: `${IMPORT}${NEXT}${code}` });
const importing = (names, code, module = RUNTIME) => ({ file: `import { ${names} } from "${module}";\n${code}` });

testFindings("no-misused-wrapper", rule, {
  accepted: [
    "const [e, v] = mightThrowSync(() => load());",
    "async function load() {} mightThrowSync(() => load());",
    "mightThrowSync(async function* () {});",
    "mightThrowSync(load.bind(null, id));",
    "const [e, v] = await safeWrap(async () => f(g(await h())));",
    "const pending = safeWrap(f); const [e] = await pending; const { then } = safeWrap(f);",
    "await mightThrow(p); await mightThrow(fetch(url)); await mightThrow(api.users.get(id, { a: b }));",
    "await mightThrow((async () => f(g(x)))());",
    "await mightThrow(fetch(url).then((r) => r.json()).catch(logAs('fetch')));",
    "await mightThrow(Promise.all([a(), b(x), ...items.map((item) => load(item))]));",
    "await mightThrow(new Promise((resolve) => start(resolve)));",
    "await mightThrow(withTimeout(fetch(url), Date.now()));",
    "async function load() {} await mightThrow(retry(load()));",
    { body: "await mightThrow(save(ids.next()));", settings: { tryaway: { assumeSafe: ["ids.*"] } } },
    { file: "function mightThrow(f) {} mightThrow(() => 1);" },
    inNext("const [e] = await safeWrap(() => redirect('/')); if (e) throw e;"),
    inNext("const [e] = await safeWrap(() => redirect('/')); if (e) { const x = caught(e); if (isNext(x)) throw x; }"),
    inNext("const [e] = await safeWrap(() => redirect('/')); unstable_rethrow(e);"),
    inNext("function pass(x) { throw x; } const [e] = await safeWrap(() => notFound()); if (e) pass(e);"),
    inNext("unwrap(await safeWrap(() => notFound()));"),
    inNext("const [e] = await safeWrap(load); if (e) redirect('/');"),
    { file: `${IMPORT}import { redirect } from "react-router"; void safeWrap(() => redirect("next/navigation"));` },
  ],
  reported: {
    asyncFunction: ["mightThrowSync(«async () => 1»);", "async function load() {} mightThrowSync(«load»);"],
    missingAwait: [
      "const [e, v] = «safeWrap(f)»;",
      "let e; [e] = «mightThrow(p)»;",
      "const pending = safeWrap(f); if («pending»[0]) return;",
      "const load = async () => mightThrowSync(f); const [e] = «load()»;",
      "const [a, b] = «Promise.all([safeWrap(f), safeWrap(g)])»;",
      { file: 'import to from "await-to-js"; const [e] = «to(p)»;' },
    ],
    valueArgument: ["await safeWrap(«fetch(url)»);", "async function load() {} mightThrowSync(«load()»);"],
    awaitedArgument: ["await mightThrow(«await p»);", "await mightThrow((«await load()») as User);"],
    functionArgument: ["await mightThrow(«async () => 1»);", "function load() {} await mightThrow(«load»);"],
    unguardedCall: [
      "await mightThrow(f(«g(x)»));",
      "await mightThrow(fetch(url, { body: «JSON.stringify(x)» }).then(read));",
      "await mightThrow(fetch(«new URL(x)»));",
      "await mightThrow(f(«await g»));",
      "await mightThrow((«await fetch(url)»).json());",
      "await mightThrow(Promise.all([a(«parse(x)»)]));",
    ],
    swallowedNavigation: [
      inNext("const [e] = await safeWrap(async () => { await save(); «redirect('/')»; }); if (e) log(e);"),
      inNext("const [e] = mightThrowSync(() => «notFound()»); if (e) throw new Error('no', { cause: e });"),
      inNext("function leave() { «redirect('/')»; } void mightThrowSync(() => leave());"),
      inNext("async function leave() { «redirect('/')»; } const [e] = await mightThrow(leave()); log(e);"),
    ],
  },
});

testSuggestions(rule, [
  [
    "asyncFunction",
    "const [e] = mightThrowSync(«async () => 1»);",
    { guardCall: "const [e] = await safeWrap(async () => 1);" },
  ],
  ["asyncFunction", "return () => mightThrowSync(«async () => 1»);", {}],
  [
    "asyncFunction",
    importing("mightThrowSync", "mightThrowSync(«async () => 1»);", "semola/errors"),
    { guardCall: importing("mightThrowSync, mightThrow", "await mightThrow((async () => 1)());", "semola/errors") },
  ],
  ["missingAwait", "const [e] = «safeWrap(f)»;", { addAwait: "const [e] = await safeWrap(f);" }],
  ["missingAwait", "return «safeWrap(f)»[0];", { addAwait: "return (await safeWrap(f))[0];" }],
  ["missingAwait", "return () => «safeWrap(f)»[0];", {}],
  ["valueArgument", "mightThrowSync(«JSON.parse(x)»);", { defer: "mightThrowSync(() => JSON.parse(x));" }],
  ["awaitedArgument", "await mightThrow(«await (p)»);", { removeAwait: "await mightThrow((p));" }],
  [
    "functionArgument",
    importing("mightThrow", "await mightThrow(«() => f()»);"),
    { guardCall: importing("mightThrow, safeWrap", "await safeWrap(() => f());") },
  ],
  [
    "unguardedCall",
    importing("mightThrow", "await mightThrow(f(«g(x)»));", "semola/errors"),
    { guardCall: importing("mightThrow", "await mightThrow((async () => f(g(x)))());", "semola/errors") },
  ],
  ["unguardedCall", "await mightThrow(f(«await g»));", { guardCall: "await safeWrap(async () => f(await g));" }],
  [
    "unguardedCall",
    { file: `const t = require("${RUNTIME}"); t.mightThrow(f(«g()»));` },
    { guardCall: { file: `const t = require("${RUNTIME}"); t.safeWrap(() => f(g()));` } },
  ],
  [
    "swallowedNavigation",
    {
      file: `${IMPORT}import { redirect } from "next/navigation";\nconst [e] = mightThrowSync(() => «redirect("/")»);`,
    },
    {
      rethrow: {
        file: `${IMPORT}import { redirect, unstable_rethrow } from "next/navigation";\nconst [e] = mightThrowSync(() => redirect("/"));\nunstable_rethrow(e);`,
      },
    },
  ],
]);
