import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { keyOf, pathOf, withoutCasts, type Node } from "../analysis/ast.js";
import { areEqual, evaluate, type World } from "./evaluate.js";
import { importOf } from "./imports.js";
import { callTaking } from "./syntax.js";

interface Assertion {
  readonly subject: Node;
  readonly other: Node | undefined;
  /** In lower case, without `assert`, `toBe` or `is` in front: `null`, `equal`, `ok`. */
  readonly verb: string;
  readonly negated: boolean;
}

const EMPTY = /^(?:null|nil|nullish|undefined|false|falsy|iferror|error|noerror|empty|throwif.*|throwon.*)$/;
const EQUAL = /^(?:deep|strict|deepstrict)?(?:be|is|eq|eql|equals?|same)$/;

function toAssertion(word: string, negated: boolean, subject: Node | undefined, other?: Node): Assertion | undefined {
  const plain = word
    .replace(/^(?:assert|to)/, "")
    .replace(/^(?:[Ii]s|Be)(?=[A-Z])/, "")
    .toLowerCase();
  const verb = plain === "not" ? "equal" : plain.replace(/^not/, "");
  return subject && { subject, other, verb, negated: negated !== plain.startsWith("not") };
}

/** `assert.equal(a, b)`, `t.error(e)`, `invariant(c)`, `assertEquals(a, b)` */
function calledAssertion(sourceCode: TSESLint.SourceCode, call: TSESTree.CallExpression): Assertion | undefined {
  const imported = importOf(sourceCode, call.callee);
  const isFromAssert = imported && /^(?:node:)?assert(?:\/strict)?$/.test(imported.module);
  const name = isFromAssert ? `assert.${imported.name}` : (pathOf(call.callee) ?? "");
  if (!/(?:^|\.)(?:assert(?![a-z])|invariant$|ifError$|throw(?:If|On))|^t\./.test(name)) return undefined;
  return toAssertion(name.slice(name.lastIndexOf(".") + 1), false, call.arguments[0], call.arguments[1]);
}

function isExpect(node: Node): node is TSESTree.CallExpression {
  return node.type === "CallExpression" && /(?:^|\.)expect$/.test(pathOf(node.callee) ?? "");
}

/** `expect(a).not.toBe(b)`, `expect(a).to.be.null` */
function chainedAssertion(node: Node): Assertion | undefined {
  const words: string[] = [];
  let link = node.type === "CallExpression" ? node.callee : node;
  for (; link.type === "MemberExpression"; link = link.object) words.push(keyOf(link) ?? "");
  if (!isExpect(link) || !words[0]) return undefined;
  const other = node.type === "CallExpression" ? node.arguments[0] : undefined;
  return toAssertion(words[0], words.includes("not"), link.arguments[0], other);
}

function holds(world: World, { subject, other, verb }: Assertion): boolean | undefined {
  const value = evaluate(world, subject);
  if (!value) return undefined;
  if (EQUAL.test(verb))
    return (other && areEqual(value, evaluate(world, other), false)) ?? (value.nullish ? false : undefined);
  if (EMPTY.test(verb)) return !value.truthy;
  // Any other matcher wants something to look at, and may still turn it down.
  const wantsAnyValue = /^(?:|ok|true|truthy|defined|exists?|default|strict|invariant)$/.test(verb);
  return wantsAnyValue || !value.truthy ? value.truthy : undefined;
}

/** Whether this node is an assertion that throws in the given world. */
export function isFailingAssertion(world: World, node: Node): boolean {
  const isCall = node.type === "CallExpression";
  if (!isCall && !(node.type === "MemberExpression" && node.parent.type === "ExpressionStatement")) return false;
  const assertion = chainedAssertion(node) ?? (isCall ? calledAssertion(world.sourceCode, node) : undefined);
  return !!assertion && holds(world, assertion) === assertion.negated;
}

export function isAsserted(sourceCode: TSESLint.SourceCode, node: Node): boolean {
  const call = callTaking(node);
  return !!call && (isExpect(withoutCasts(call)) || !!calledAssertion(sourceCode, call));
}
