import type { TSESTree } from "@typescript-eslint/types";
import { forEachChild, isActivation, isStatement, type Node } from "../../parse/ast.js";
import { withoutCasts } from "../../parse/expressions.js";
import type { FileModel } from "../file.js";
import type { Point, PointKind } from "./points.js";
import { asWrapper, type Wrapper } from "./wrappers.js";

/** Nodes that do nothing at run time: types, and the parts of other nodes. */
const INERT =
  /^(?:Literal|TemplateElement|JSXText|JSXEmptyExpression|JSXClosing\w+|PrivateIdentifier|Super|TS(?!Enum|Module|ExportAssignment|Parameter|External)\w+)$/;

/** Lays out the points of expressions and patterns in the order in which they run. */
export abstract class ExpressionFlow {
  protected readonly points: Point[] = [];
  /** The points that the next one follows. None in dead code. */
  protected open: Point[] = [];
  protected onThrow: Point | undefined;
  /** The ways out of the optional chain that is being laid out. */
  #shortCircuits: Point[] = [];

  constructor(protected readonly file: FileModel) {}

  protected abstract statement(node: Node): void;
  protected abstract body(owner: Node): void;

  /** For a point that others refer to before it has its place. */
  protected create(kind: PointKind, node: Node): Point {
    return { kind, node, next: [], onThrow: undefined, index: -1, holds: undefined };
  }

  protected place(point: Point, from: readonly Point[] = this.open): Point {
    for (const previous of from) previous.next.push(point);
    point.index = this.points.push(point) - 1;
    point.onThrow = this.onThrow;
    this.open = [point];
    return point;
  }

  protected add(kind: PointKind, node: Node, from?: readonly Point[]): Point {
    return this.place(this.create(kind, node), from);
  }

  protected fork(node: Node): [holds: Point[], fails: Point[]] {
    const from = this.open;
    const [holds, fails] = [this.add("branch", node, from), this.add("branch", node, from)];
    [holds.holds, fails.holds] = [true, false];
    return [[holds], [fails]];
  }

  /** Lays out `run` after some points, and gives the points that it ends in. */
  protected after(from: readonly Point[], run: () => void): Point[] {
    this.open = [...from];
    run();
    return this.open;
  }

  /** The ways out of a condition. Each operand of `&&`, `||` and `!` branches by itself. */
  protected condition(wrapped: Node): [holds: Point[], fails: Point[]] {
    const node = wrapped.type === "ChainExpression" ? wrapped : withoutCasts(wrapped);
    if (node.type === "UnaryExpression" && node.operator === "!") {
      const [holds, fails] = this.condition(node.argument);
      return [fails, holds];
    }
    if (node.type !== "LogicalExpression" || node.operator === "??") {
      this.visit(wrapped);
      return this.fork(wrapped);
    }
    const [leftHolds, leftFails] = this.condition(node.left);
    this.open = node.operator === "&&" ? leftHolds : leftFails;
    const [holds, fails] = this.condition(node.right);
    return node.operator === "&&" ? [holds, [...leftFails, ...fails]] : [[...leftHolds, ...holds], fails];
  }

  /** `left && …`, `left || …` or `left ?? …` */
  #shortCircuit(operator: string, left: Node, right: () => void): void {
    if (operator === "??") this.visit(left);
    const [holds, fails] = operator === "??" ? this.fork(left) : this.condition(left);
    const [runs, skips] = operator === "||" ? [fails, holds] : [holds, fails];
    this.open = [...skips, ...this.after(runs, right)];
  }

  /** The parts of a member that run before it is read or assigned. */
  #owners(target: Node): void {
    const node = withoutCasts(target);
    if (node.type !== "MemberExpression") return;
    this.visit(node.object);
    if (node.optional) this.#shortCircuits.push(...this.open);
    if (node.computed) this.visit(node.property);
  }

  /** Takes a value apart and assigns it. */
  protected assign(target: Node | null): void {
    if (!target) return;
    const node = withoutCasts(target);
    switch (node.type) {
      case "ArrayPattern":
      case "ObjectPattern":
        this.add("done", node);
        return (node.type === "ArrayPattern" ? node.elements : node.properties).forEach((part) => this.assign(part));
      case "Property":
        if (node.computed) this.visit(node.key);
        return this.assign(node.value);
      case "AssignmentPattern":
        this.open = [...new Set([...this.open, ...this.after(this.open, () => this.visit(node.right))])];
        return this.assign(node.left);
      case "RestElement":
        return this.assign(node.argument);
      case "TSParameterProperty":
        return this.assign(node.parameter);
      default:
        this.#owners(node);
        this.add("write", node);
    }
  }

  #assignment({ left, operator, right }: TSESTree.AssignmentExpression): void {
    const finish = (): void => {
      this.visit(right);
      if (left.type.endsWith("Pattern")) this.assign(left);
      else this.add("write", withoutCasts(left));
    };
    if (/^(?:&&|\|\||\?\?)=$/.test(operator)) return this.#shortCircuit(operator.slice(0, 2), left, finish);
    if (operator === "=") this.#owners(left);
    else this.visit(left);
    finish();
  }

  #wrapper({ call, closure, isAwaited }: Wrapper): void {
    const [outer, failed] = [this.onThrow, this.create("failed", call)];
    if (!closure) this.visit(call.arguments[0]);
    this.onThrow = failed;
    if (closure) this.body(closure);
    if (isAwaited) this.add("settle", call);
    this.onThrow = outer;
    this.open = [this.add("succeeded", call), this.place(failed, [])];
  }

  #parts(node: Node): void {
    switch (node.type) {
      case "LogicalExpression":
        return this.#shortCircuit(node.operator, node.left, () => this.visit(node.right));
      case "ConditionalExpression": {
        const [holds, fails] = this.condition(node.test);
        const ends = this.after(holds, () => this.visit(node.consequent));
        this.open = [...ends, ...this.after(fails, () => this.visit(node.alternate))];
        return;
      }
      case "AssignmentExpression":
        return this.#assignment(node);
      case "VariableDeclarator":
        this.visit(node.init);
        return node.init ? this.assign(node.id) : undefined;
      case "MemberExpression":
        return this.#owners(node);
      case "UpdateExpression":
      case "UnaryExpression":
        this.visit(node.argument);
        if (/^(?:\+\+|--|delete)$/.test(node.operator)) this.add("write", withoutCasts(node.argument));
        return;
      case "CallExpression": {
        const wrapper = asWrapper(this.file, node);
        if (wrapper) return this.#wrapper(wrapper);
        this.visit(node.callee);
        if (node.optional) this.#shortCircuits.push(...this.open);
        return node.arguments.forEach((argument) => this.visit(argument));
      }
      case "Identifier":
      case "ImportDeclaration":
      case "MetaProperty":
        return;
      default: {
        const label = "key" in node && "computed" in node && !node.computed ? node.key : undefined;
        if (!isActivation(node)) forEachChild(node, (child) => child !== label && this.visit(child));
      }
    }
  }

  /** A node's parts, and then the node itself. */
  protected evaluate(node: Node): void {
    this.#parts(node);
    this.add("done", node);
  }

  protected visit(node: Node | null | undefined): void {
    if (!node) return;
    if (node.type === "ChainExpression") {
      const outer = this.#shortCircuits;
      this.#shortCircuits = [];
      this.visit(node.expression);
      this.open = [...this.open, ...this.#shortCircuits];
      this.#shortCircuits = outer;
    } else if (withoutCasts(node) !== node && "expression" in node) this.visit(node.expression as Node);
    else if (isStatement(node)) this.statement(node);
    else if (!INERT.test(node.type)) this.evaluate(node);
  }
}
