import type { TSESTree } from "@typescript-eslint/types";
import { activationOf, contains, keyOf, ownAncestorsOf, pathOf, withoutCasts, type Node } from "./ast.js";
import type { Source } from "./source.js";
import { assignedValue, isReassigned, startsAtGlobal, variableOf, type Variable } from "./variables.js";

const RETURNS_PLAIN_DATA =
  /^(?:JSON\.stringify|String|Number|Boolean|BigInt|parseInt|parseFloat|(?:de|en)codeURI(?:Component)?|Date\.now|Math\.\w+|Object\.(?:keys|values|entries)|Array\.(?:from|isArray)|Buffer\.(?:from|concat)|Response\.json)$/;
const PLAIN_CLASS =
  /^(?:\w*Error|Map|Set|WeakMap|WeakSet|Date|RegExp|URL|URLSearchParams|Request|Response|Headers|Blob|\w*Array|ArrayBuffer)$/;

export function isJsonParse(source: Source, node: Node): boolean {
  return node.type === "CallExpression" && pathOf(node.callee) === "JSON.parse" && startsAtGlobal(source, node.callee);
}

/** Only a reviver could put a function into parsed JSON. */
function isParsedJson(source: Source, wrapped: Node): boolean {
  const node = withoutCasts(wrapped);
  if (node.type === "MemberExpression") return isParsedJson(source, node.object);
  const [text, ...more] = node.type === "CallExpression" ? node.arguments : [];
  return isJsonParse(source, node) && more.length === 0 && text?.type !== "SpreadElement";
}

/** `NextResponse.json(…)` and `new NextResponse(…)` */
function makesNextResponse(source: Source, { callee }: TSESTree.CallExpression | TSESTree.NewExpression): boolean {
  if (!/^NextResponse(?:\.(?:json|redirect|rewrite|next))?$/.test(pathOf(callee) ?? "")) return false;
  const parent = variableOf(source, callee.type === "MemberExpression" ? callee.object : callee)?.defs[0]?.parent;
  return parent?.type === "ImportDeclaration" && parent.source.value === "next/server";
}

function isTypedAsPlain({ plainValues }: Source, node: Node): boolean {
  return plainValues?.has(node.range.join()) ?? false;
}

/** `const [first] = await Promise.all(…)` has been awaited too. */
function isElementOfPromiseAll(source: Source, { parent }: Node): boolean {
  const init =
    parent?.type === "ArrayPattern" && parent.parent.type === "VariableDeclarator" ? parent.parent.init : null;
  const call = init?.type === "AwaitExpression" ? init.argument : undefined;
  return (
    call?.type === "CallExpression" && pathOf(call.callee) === "Promise.all" && startsAtGlobal(source, call.callee)
  );
}

/** Whether a variable can hold a thenable. */
export function mayHoldThenable(source: Source, variable: Variable, seen: Set<Variable> = new Set()): boolean {
  if (seen.has(variable)) return false;
  seen.add(variable);
  if (variable.defs.some((definition) => definition.type !== "Variable")) return true;
  return variable.references.some((use) => {
    const { parent } = use.identifier;
    if (!use.isWrite()) return parent.type === "MemberExpression" && keyOf(parent) === "then";
    if (use.isRead()) return parent.type === "AssignmentExpression" && /^[|&?]{2}=$/.test(parent.operator);
    const value = assignedValue(use);
    if (value) return mayBeThenable(source, value, seen);
    return !isElementOfPromiseAll(source, use.identifier) && !isTypedAsPlain(source, use.identifier);
  });
}

/** False only where an async closure could return the value without awaiting it. */
export function mayBeThenable(source: Source, wrapped: Node, seen: Set<Variable> = new Set()): boolean {
  const node = withoutCasts(wrapped);
  const any = (...nodes: Node[]): boolean => nodes.some((child) => mayBeThenable(source, child, seen));
  if (isTypedAsPlain(source, node) || isParsedJson(source, node)) return false;
  switch (node.type) {
    case "ArrayExpression":
    case "ArrowFunctionExpression":
    case "AwaitExpression":
    case "BinaryExpression":
    case "FunctionExpression":
    case "JSXElement":
    case "JSXFragment":
    case "Literal":
    case "TemplateLiteral":
    case "UnaryExpression":
    case "UpdateExpression":
      return false;
    case "ObjectExpression":
      return node.properties.some(
        (property) => property.type !== "Property" || ["then", "__proto__", undefined].includes(keyOf(property)),
      );
    case "ConditionalExpression":
      return any(node.consequent, node.alternate);
    case "LogicalExpression":
      return any(node.left, node.right);
    case "Identifier": {
      const variable = variableOf(source, node);
      if (!variable) return node.name !== "undefined";
      // What other functions do with an outer variable is not followed.
      return variable.scope.variableScope.block !== activationOf(node) || mayHoldThenable(source, variable, seen);
    }
    case "CallExpression":
    case "NewExpression": {
      const plain = node.type === "CallExpression" ? RETURNS_PLAIN_DATA : PLAIN_CLASS;
      const isStandard = plain.test(pathOf(node.callee) ?? "") && startsAtGlobal(source, node.callee);
      return !isStandard && !makesNextResponse(source, node);
    }
    default:
      return true;
  }
}

/** How much is known of a value: that it is truthy, or just that it is not `undefined`. */
export type Presence = "truthy" | "defined" | "unknown";

function presenceShownBy(test: Node, name: string): Presence {
  if (test.type === "Identifier") return test.name === name ? "truthy" : "unknown";
  if (test.type === "LogicalExpression" && test.operator === "&&") {
    const left = presenceShownBy(test.left, name);
    return left === "unknown" ? presenceShownBy(test.right, name) : left;
  }
  if (test.type !== "BinaryExpression" || pathOf(test.left) !== name) return "unknown";
  const excludesUndefined =
    (test.operator.startsWith("!=") && pathOf(test.right) === "undefined") ||
    (test.operator === "!=" && test.right.type === "Literal" && test.right.raw === "null");
  return excludesUndefined ? "defined" : "unknown";
}

export function presenceOf(source: Source, wrapped: Node): Presence {
  const node = withoutCasts(wrapped);
  switch (node.type) {
    case "ArrayExpression":
    case "JSXElement":
    case "NewExpression":
    case "ObjectExpression":
      return "truthy";
    case "Literal":
      return node.value ? "truthy" : "defined";
    case "BinaryExpression":
    case "TemplateLiteral":
      return "defined";
    case "Identifier": {
      const variable = variableOf(source, node);
      if (!variable || isReassigned(variable) || variable.defs[0]?.parent?.type !== "VariableDeclaration")
        return "unknown";
      const shown = ownAncestorsOf(node).map((ancestor) =>
        ancestor.type === "IfStatement" &&
        contains(ancestor.consequent, node) &&
        contains(variable.scope.block, ancestor)
          ? presenceShownBy(ancestor.test, node.name)
          : "unknown",
      );
      return shown.find((presence) => presence !== "unknown") ?? "unknown";
    }
    default:
      return "unknown";
  }
}
