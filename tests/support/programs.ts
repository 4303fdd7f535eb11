// Random programs for the differential tests. A piece of program is a function of its context, which gives its text:
// that keeps jumps, awaits and declarations legal wherever shrinking puts them.
import fc from "fast-check";

const name = fc.constantFrom("a", "b", "error", "result", "value");
const oneOf = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const piece = (parts, write) => fc.tuple(...parts).map((values) => (context) => write(context, ...values));
const fixed = (write) => fc.constant(write);

const tag = (context) => `"t${context.program.count++}"`;
const awaited = (context, promise) => (context.isAsync ? `await ${promise}` : promise);

const constant = fc
  .constantFrom("1", "0", "true", "false", "null", "undefined", '"text"', "[]", "{ k: 1 }", "`x\n  y`")
  .map((text) => () => text);
const variable = name.map((text) => (context) => (text === "error" && context.parameter) || text);
const atom = oneOf([2, constant], [3, variable]);

const expression = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 2, withCrossShrink: true },
    { weight: 3, arbitrary: atom },
    { weight: 5, arbitrary: fixed((c) => `io.call(${tag(c)})`) },
    { weight: 5, arbitrary: fixed((c) => awaited(c, `io.wait(${tag(c)})`)) },
    fixed((c) => `io.wait(${tag(c)})`),
    fixed((c) => `io.lazy(${tag(c)})`),
    fixed((c) => awaited(c, `io.lazy(${tag(c)})`)),
    fixed(() => "io.box.item"),
    piece([variable], (c, v) => awaited(c, v(c))),
    piece([variable], (c, v) => (c.isAsync ? `await settle(${v(c)})` : v(c))),
    piece([variable], (c, v) => `${v(c)}.id`),
    piece([variable], (c, v) => `${v(c)}?.id`),
    piece([variable], (c, v) => `{ ${v(c)} }`),
    piece([tie("any")], (c, e) => `io.call(\n  ${tag(c)}, // ${tag(c)} inside\n  ${e(c)}\n)`),
    piece([variable], (c, v) => `(() => ${v(c)})`),
    piece([tie("any")], (c, e) => `io.call(${tag(c)}, ${e(c)})`),
    piece([tie("any")], (c, e) => awaited(c, `io.wait(${tag(c)}, ${e(c)})`)),
    piece([atom, tie("any")], (c, a, e) => `{ first: ${a(c)}, second: ${e(c)} }`),
    piece([tie("any"), tie("any")], (c, a, b) => `(${a(c)}, ${b(c)})`),
    piece([tie("any"), tie("any")], (c, a, b) => `(${a(c)} || ${b(c)})`),
    piece([tie("any"), tie("any")], (c, a, b) => `(io.pick() ? ${a(c)} : ${b(c)})`),
  ),
})).any;

const indent = (text) => text.replace(/^(?! {2}y`)/gm, "  ");

function block(context, statements, { declared = [], ...changes } = {}) {
  const inner = { ...context, ...changes, declared: new Set(declared) };
  const lines = statements.map((statement) => statement(inner));
  if (context.program.isCompact && lines.length === 1 && !/\n|\/\//.test(lines[0]))
    return `{ ${lines[0].replace(/^;/, "")} }`;
  return lines.length === 0 ? "{}" : `{\n${indent(lines.join("\n"))}\n}`;
}

function end(context, text) {
  return context.program.hasSemicolons ? `${text};` : text.replace(/^[([`]/, ";$&");
}

function declare(context, kind, id, rest) {
  if (context.declared.has(id)) return end(context, rest ? `${id}${rest}` : `console.log(${id})`);
  context.declared.add(id);
  return end(context, `${kind} ${id}${rest}`);
}

const jump = oneOf(
  [4, piece([expression], (c, e) => end(c, `return ${e(c)}`))],
  [2, piece([atom], (c, e) => end(c, `return ${e(c)}`))],
  [2, fixed((c) => end(c, "return"))],
  [2, piece([atom], (c, e) => end(c, `throw ${e(c)} || "falsy"`))],
  [2, fixed((c) => end(c, c.canBreak ? "break" : "return true"))],
  [2, fixed((c) => end(c, c.inLoop ? "continue" : "return false"))],
  [1, fc.constantFrom("break", "continue").map((word) => (c) => end(c, c.label ? `${word} ${c.label}` : "return"))],
);

const simple = oneOf(
  [4, piece([expression], (c, e) => end(c, e(c).replace(/^(?:\{[^]*|"text")$/, "void ($&)")))],
  [4, piece([atom], (c, e) => end(c, `console.log(${tag(c)}, ${e(c)})`))],
  [2, piece([atom], (c, e) => end(c, `io.log(${tag(c)}, ${e(c)})`))],
  [4, piece([name, expression], (c, id, e) => declare(c, "const", id, ` = ${e(c)}`))],
  [1, piece([name, expression], (c, id, e) => declare(c, "let", id, ` = ${e(c)}`))],
  [1, piece([name], (c, id) => declare(c, "let", id, ""))],
  [3, piece([name, expression], (c, id, e) => end(c, `${id} = ${e(c)}`))],
  [4, piece([expression], (c, e) => end(c, `${c.escaping ?? "a"} = ${e(c)}`))],
  [1, piece([expression], (c, e) => end(c, `({ id: ${c.escaping ?? "a"} } = ${e(c)})`))],
  [1, fixed((c) => end(c, `console.log(${c.escaping ?? "b"})`))],
  [1, piece([expression], (c, e) => end(c, `io.box.item = ${e(c)}`))],
  [1, piece([expression], (c, e) => end(c, `var hoisted = ${e(c)}`))],
  [1, fixed((c) => end(c, "console.log(typeof hoisted === 'undefined' || hoisted)"))],
  [1, fixed((c) => end(c, `later.push(() => ${c.escaping ?? "a"})`))],
  [1, piece([expression, jump], (c, e, j) => `if (${e(c)}) ${j(c)}`)],
);

const step = oneOf(
  [3, piece([name, atom], (c, id, e) => declare(c, "const", id, ` = ${awaited(c, `io.wait(${tag(c)}, ${e(c)})`)}`))],
  [1, piece([name], (c, id) => end(c, `${id} = ${awaited(c, `io.wait(${tag(c)})`)}`))],
  [2, piece([name], (c, id) => declare(c, "const", id, ` = ${c.isAsync ? "await io.load" : "io.parse"}(${tag(c)})`))],
  [1, piece([name, jump], (c, id, j) => `if (${id} && io.call(${tag(c)})) ${j(c)}`)],
  [1, piece([name], (c, id) => end(c, `return { first: 1, second: ${id}.id }`))],
  [1, simple],
);

/** A statement that seldom can throw. */
const quiet = oneOf(
  [1, piece([atom], (c, e) => end(c, `console.log(${e(c)})`))],
  [1, piece([name, atom], (c, id, e) => declare(c, "const", id, ` = ${e(c)}`))],
  [1, piece([name, atom], (c, id, e) => end(c, `${id} = ${e(c)}`))],
  [1, piece([atom, jump], (c, e, j) => `if (${e(c)}) ${j(c)}`)],
);

/** Only above a call, whose tag shows where its code has gone. */
function directed(text) {
  const call = /^(?!;|try|if|for|switch|loop|function).*?(?:io\.\w+|console\.log)\(("t\d+")/.exec(text);
  return call ? `// eslint-disable-next-line -- ${call[1].slice(1, -1)}\n${text}` : text;
}

const commented = (statement) =>
  oneOf(
    [8, statement],
    [1, piece([statement], (c, s) => `// ${tag(c)} above\n${s(c)}`)],
    [1, piece([statement], (c, s) => `${s(c)} // ${tag(c)} beside`)],
    [1, piece([statement], (c, s) => directed(s(c)))],
  );

function tryStatement(context, body, parameter, handler, finalizer) {
  const bound = parameter?.match(/\w+/g) ?? [];
  const inHandler = { declared: bound, parameter: bound[0] };
  const ending = finalizer ? ` finally ${block(context, finalizer)}` : "";
  return `try ${block(context, body)} catch ${parameter ? `(${parameter}) ` : ""}${block(context, handler, inHandler)}${ending}`;
}

const { statements } = fc.letrec((tie) => {
  const run = (maxLength) =>
    fc
      .tuple(
        fc.array(commented(tie("statement")), { maxLength, depthIdentifier: "statement" }),
        fc.option(jump, { freq: 2, nil: undefined }),
      )
      .map(([list, last]) => (last ? [...list, last] : list));
  const parameter = fc.constantFrom("error", "error", "e", "value", undefined, "{ code }");
  const tryParts = [
    run(3),
    parameter,
    run(2),
    oneOf([6, fc.constant(undefined)], [1, fc.array(simple, { maxLength: 1 })]),
  ];
  const initial = fc.constantFrom("", "", "", " = null", " = 1", " = []", " = a");
  return {
    statements: fc
      .tuple(fc.array(tie("statement"), { maxLength: 2 }), tie("site"), run(2))
      .map((parts) => parts.flat()),
    site: oneOf(
      [2, piece(tryParts, tryStatement)],
      [
        2,
        piece([step, fc.array(quiet, { maxLength: 2 }), ...tryParts], (c, only, around, body, ...rest) =>
          tryStatement(c, [...around.slice(1), only, ...around.slice(0, 1), ...body.slice(-1)], ...rest),
        ),
      ],
      [
        2,
        piece(
          [fc.array(step, { minLength: 2, maxLength: 3 }), fc.option(jump), parameter, jump],
          (c, steps, last, bound, exit) => tryStatement(c, last ? [...steps, last] : steps, bound, [exit]),
        ),
      ],
      [
        3,
        piece(
          [fc.constantFrom("let", "let", "var"), initial, expression, fc.option(expression, { freq: 2 }), ...tryParts],
          (context, kind, init, first, fallback, body, bound, handler, finalizer) => {
            const escaping = `v${context.program.count++}`;
            const c = { ...context, escaping };
            const isCommented = context.program.count % 3 === 0;
            const assign = (e) => (inner) => (isCommented ? directed : String)(end(inner, `${escaping} = ${e(inner)}`));
            const statement = tryStatement(
              c,
              [assign(first), ...body.slice(0, -1)],
              bound,
              fallback ? [...handler.slice(0, -1), assign(fallback)] : handler,
              finalizer,
            );
            const note = isCommented ? [`/** About ${escaping}. */`] : [];
            return [...note, end(c, `${kind} ${escaping}${init}`), statement, end(c, `console.log(${escaping})`)].join(
              "\n",
            );
          },
        ),
      ],
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthIdentifier: "statement", withCrossShrink: true },
      { weight: 22, arbitrary: simple },
      { weight: 4, arbitrary: tie("site") },
      piece(
        [run(2), fc.option(run(2))],
        (c, a, b) => `if (io.pick()) ${block(c, a)}${b ? ` else ${block(c, b)}` : ""}`,
      ),
      piece(tryParts, (c, ...parts) => `if (io.pick()) ${tryStatement(c, ...parts)}`),
      piece([tie("site"), run(1), fc.boolean()], (c, site, rest, isLabelled) => {
        const label = isLabelled ? `loop${c.program.count++}` : c.label;
        return `${isLabelled ? `${label}: ` : ""}for (const turn of [1, 2]) ${block(c, [site, ...rest], { inLoop: true, canBreak: true, label })}`;
      }),
      piece([run(2), run(2)], (c, a, b) => {
        const inner = { ...c, canBreak: true, declared: new Set() };
        const clause = (head, list) => indent([head, ...list.map((statement) => indent(statement(inner)))].join("\n"));
        return `switch (io.pick()) {\n${clause("case true:", a)}\n${clause("default:", b)}\n}`;
      }),
      piece([run(2), fc.boolean(), name], (c, body, isEarly, id) => {
        const callee = `inner${c.program.count++}`;
        const own = { isAsync: false, inLoop: false, canBreak: false, label: undefined };
        const parts = [`function ${callee}() ${block(c, body, own)}`, end(c, `console.log(${callee}(), ${id})`)];
        return (isEarly ? parts.reverse() : parts).join("\n");
      }),
      piece([run(2), simple], (c, body, last) => `try ${block(c, body)} finally ${block(c, [last])}`),
    ),
  };
});

/** The text of a CommonJS module for `faults.ts`. */
export const program = fc
  .tuple(statements, fc.boolean(), fc.boolean(), fc.constantFrom(true, true, false))
  .map(([body, hasSemicolons, isCompact, isAsync]) => {
    const context = { program: { count: 0, hasSemicolons, isCompact }, isAsync };
    return [
      end(context, '"use strict"'),
      "async function settle(value) { return value }",
      `${isAsync ? "async " : ""}function subject(io, later, a, b) ${block(context, [(c) => end(c, "let error = 1, result = 2, value = 3"), (c) => `if (io) ${block(c, body)}`])}`,
      "module.exports = async (io) => {",
      "  const later = []",
      "  const [outcome] = await Promise.allSettled([(async () => [await subject(io, later, { id: 0 })])()])",
      "  return [outcome, await Promise.allSettled(later.map(async (read) => [read()]))]",
      "}\n",
    ].join("\n");
  });
