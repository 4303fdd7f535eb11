// Which expressions hold results. Functions and expressions are defined by each other, so they share this file.
import type { TSESTree } from "@typescript-eslint/utils";
import { isFunction, type FunctionNode, type Node } from "../../parse/ast.js";
import { keyOf, methodCall, pathOf, withoutCasts } from "../../parse/expressions.js";
import { isUsedElsewhere, readsOf, variableOf } from "../../parse/scopes.js";
import { fixedValue, localFunction, targetOf } from "../bindings/definitions.js";
import { importOf } from "../bindings/imports.js";
import { alternativesOf, isNeverTuple, returnedValues } from "../types/returned-values.js";
import { HELPERS, isCallTo } from "./known-functions.js";
import { helperOf, type LintedFile } from "./linted-file.js";
import { asTuple, errorSlotOf } from "./literal-tuples.js";
import { anyOf, awaited, elementOf, itemAt, listOf, promised, tuple, type Shape } from "./shape.js";
import { typedShapeOf } from "./typed-shapes.js";

/** `sole` leaves out a value that other code can reach too, and may have checked. */
type Reach = "sole" | "shared";

/** How many functions and constants deep to look, well within the call stack. */
const MAX_DEPTH = 50;

/** Guards against `const a = b, b = a` and against recursion, and remembers the answer. */
function once(file: LintedFile, node: Node, find: () => Shape | undefined): Shape | undefined {
  const { shapes, resolving } = file;
  if (shapes.has(node) || resolving.has(node) || resolving.size >= MAX_DEPTH) return shapes.get(node);
  resolving.add(node);
  shapes.set(node, find());
  resolving.delete(node);
  return shapes.get(node);
}

function annotatedShape(file: LintedFile, type: Node | undefined): Shape | undefined {
  if (type?.type !== "TSTypeReference") return undefined;
  if (pathOf(type.typeName) === "Promise") return promised(annotatedShape(file, type.typeArguments?.params[0]));
  const helper = helperOf(file, type.typeName);
  if (helper === "Result") return tuple({ empty: "null" });
  return helper === "AsyncResult" ? promised(tuple({ empty: "null" })) : undefined;
}

/** The shape of a value that is one of these expressions; an absent one is `undefined`. */
function shapeOfAny(file: LintedFile, values: readonly (Node | undefined)[], reach: Reach): Shape | undefined {
  const literals = values.filter((value) => value?.type === "ArrayExpression");
  const others = values.filter((value) => value?.type !== "ArrayExpression");
  if (others.some((value) => value && isNeverTuple(value))) return undefined;
  const shapes = others.map((value) => value && shapeOf(file, value, reach));
  if (!literals.length) return anyOf(shapes);
  const known = awaited(anyOf(shapes));
  const slot = known?.kind === "tuple" ? known.layout.errorSlot : errorSlotOf(file, literals);
  if (slot === undefined) return undefined;
  const written = literals.map((literal) => asTuple(file, literal, slot));
  return written.every((shape) => shape) ? anyOf([...shapes, ...written]) : undefined;
}

/** What a function in this file returns. */
export function returnShapeOf(file: LintedFile, fn: FunctionNode): Shape | undefined {
  return once(file, fn, () => {
    if (fn.generator) return undefined;
    const shape =
      annotatedShape(file, fn.returnType?.typeAnnotation) ?? shapeOfAny(file, returnedValues(file, fn), "shared");
    return fn.async ? promised(shape) : shape;
  });
}

function knownResultOf(file: LintedFile, callee: Node): Shape | undefined {
  const helper = helperOf(file, callee);
  if (helper && helper in HELPERS) return HELPERS[helper as keyof typeof HELPERS];
  const names = { written: pathOf(callee), imported: importOf(file, callee), filename: file.facts.filename };
  return file.knownFunctions.find((known) => isCallTo(known, names))?.returns;
}

function localResultOf(file: LintedFile, callee: Node): Shape | undefined {
  const target = targetOf(file, callee);
  if (isFunction(target)) return returnShapeOf(file, target);
  if (target.type === "TSDeclareFunction") return annotatedShape(file, target.returnType?.typeAnnotation);
  const made = target.type === "CallExpression" ? once(file, target, () => shapeOf(file, target)) : undefined;
  return made?.kind === "function" ? made.returns : undefined;
}

/** What calling this expression gives. */
export function resultOfCalling(file: LintedFile, callee: Node | undefined): Shape | undefined {
  return callee && (knownResultOf(file, callee) ?? localResultOf(file, callee));
}

/** `p.then(v => [null, v]).catch(e => [e, null])` */
function settledByHand(file: LintedFile, call: TSESTree.CallExpression): Shape | undefined {
  const receiver = methodCall(call)?.receiver;
  const earlier = receiver?.type === "CallExpression" && methodCall(receiver)?.method === "then" ? receiver : undefined;
  const callbacks = [...(methodCall(call)?.method === "catch" ? (earlier?.arguments ?? []) : []), ...call.arguments];
  const values = callbacks
    .filter((argument) => isFunction(argument))
    .flatMap((callback) => returnedValues(file, callback));
  return values.some((value) => value?.type === "ArrayExpression") ? shapeOfAny(file, values, "shared") : undefined;
}

function builtInResultOf(file: LintedFile, call: TSESTree.CallExpression, reach: Reach): Shape | undefined {
  const { receiver, method } = methodCall(call) ?? {};
  const [first] = call.arguments;
  if (!receiver || !first) return undefined;
  if (pathOf(receiver) === "Promise") {
    const given =
      method === "resolve" || method === "all" || method === "race" ? shapeOf(file, first, reach) : undefined;
    if (method === "resolve" || given?.kind !== "list") return method === "resolve" ? promised(given) : undefined;
    const settled = listOf(given.items.map(awaited), given.repeats);
    return promised(method === "all" ? settled : elementOf(settled));
  }
  switch (method) {
    case "map":
      return listOf([resultOfCalling(file, first)], true);
    case "then":
      return promised(settledByHand(file, call) ?? resultOfCalling(file, first));
    case "catch":
      return promised(settledByHand(file, call) ?? shapeOf(file, receiver, reach));
    case "finally":
      return promised(shapeOf(file, receiver, reach));
    default:
      return undefined;
  }
}

function withArguments(file: LintedFile, shape: Shape, call: TSESTree.CallExpression): Shape {
  const [first] = call.arguments;
  if (shape.kind === "function" && first && localFunction(file, first)?.async) {
    return { kind: "function", returns: promised(shape.returns) ?? shape.returns };
  }
  // `mightThrow<T, AppError>(…)` says which errors to expect.
  const inner = awaited(shape);
  if (inner?.kind !== "tuple" || call.typeArguments?.params.length !== 2) return shape;
  const declared = tuple({ ...inner.layout, holdsThrown: false });
  return inner === shape ? declared : { kind: "promise", of: declared };
}

function shapeOfCall(file: LintedFile, call: TSESTree.CallExpression, reach: Reach): Shape | undefined {
  const known = knownResultOf(file, call.callee);
  if (known) return withArguments(file, known, call);
  const typed = file.types && typedShapeOf(file.types, call);
  return typed ?? localResultOf(file, call.callee) ?? builtInResultOf(file, call, reach);
}

function shapeOfVariable(file: LintedFile, node: Node, reach: Reach): Shape | undefined {
  const variable = variableOf(file, node);
  const value = fixedValue(file, node);
  if (!variable || !value || isFunction(value)) return undefined;
  const shape = once(file, value, () => shapeOf(file, value));
  if (!shape || reach === "shared") return shape;
  // A variable that holds a tuple is followed from its own declaration.
  const isSole = shape.kind !== "tuple" && readsOf(variable).length === 1 && !isUsedElsewhere(variable);
  return isSole && value.range[1] <= node.range[0] ? shapeOf(file, value, reach) : undefined;
}

function shapeOfArray(file: LintedFile, { elements }: TSESTree.ArrayExpression, reach: Reach): Shape | undefined {
  const spreadAt = elements.findIndex((element) => element?.type === "SpreadElement");
  const placed = spreadAt === -1 ? elements : elements.slice(0, spreadAt);
  return listOf(
    placed.map((element) => (element ? shapeOf(file, element, reach) : undefined)),
    false,
  );
}

/** Where the results are in the value of an expression; undefined when it is not known to hold any. */
export function shapeOf(file: LintedFile, expression: Node, reach: Reach = "shared"): Shape | undefined {
  const node = withoutCasts(expression);
  switch (node.type) {
    case "CallExpression": {
      const shape = shapeOfCall(file, node, reach);
      return node.parent.type === "ChainExpression" ? anyOf([shape, undefined]) : shape;
    }
    case "AwaitExpression":
      return awaited(shapeOf(file, node.argument, reach));
    case "Identifier":
      return shapeOfVariable(file, node, reach);
    case "ArrayExpression":
      return shapeOfArray(file, node, reach);
    case "MemberExpression": {
      const list = node.computed ? shapeOf(file, node.object, reach) : undefined;
      return list?.kind === "list" ? itemAt(list, Number(keyOf(node))) : undefined;
    }
    case "ConditionalExpression":
    case "LogicalExpression":
    case "SequenceExpression":
      return shapeOfAny(file, alternativesOf(node), reach);
    default:
      return undefined;
  }
}
