import type { TSESTree } from "@typescript-eslint/types";
import {
  activationOf,
  forEachChild,
  isFunction,
  isLoop,
  ownAncestorsOf,
  type Loop,
  type Node,
  type Range,
} from "../../parse/ast.js";
import type { FileModel } from "../file.js";
import { ExpressionFlow } from "./expression-flow.js";
import type { Graph, Jump, Point } from "./points.js";

/** Each finalizer is copied for each way in. Beyond this many within each other, the ways share one copy. */
const MOST_NESTED_COPIES = 3;

/** A jump that has not reached its target. */
interface Pending {
  readonly jump: Jump;
  readonly target: Node | undefined;
  readonly from: Point;
}

export function jumpTargetOf(jump: Jump): Node | undefined {
  if (jump.type === "ReturnStatement") return activationOf(jump);
  const { label } = jump;
  let target = ownAncestorsOf(jump).find((node) =>
    label
      ? node.type === "LabeledStatement" && node.label.name === label.name
      : isLoop(node) || (node.type === "SwitchStatement" && jump.type === "BreakStatement"),
  );
  while (jump.type === "ContinueStatement" && target?.type === "LabeledStatement") target = target.body;
  return target;
}

class StatementFlow extends ExpressionFlow {
  readonly #statements = new Map<Node, Range[]>();
  #pending: Pending[] = [];
  #copies = 0;

  build(owner: Node): Graph {
    const uncaught = (this.onThrow = this.create("uncaught", owner));
    this.add("start", owner);
    if (isFunction(owner)) owner.params.forEach((parameter) => this.assign(parameter));
    this.body(owner);
    this.onThrow = undefined;
    this.place(uncaught, []);
    return { owner, points: this.points, statements: this.#statements };
  }

  protected body(owner: Node): void {
    const since = this.#pending.length;
    if (isFunction(owner)) this.visit(owner.body);
    else forEachChild(owner, (child) => this.visit(child));
    this.#land(since, "ReturnStatement", owner);
    this.add("exit", owner);
  }

  protected statement(node: Node): void {
    const since = this.#pending.length;
    const first = this.add("start", node).index;
    if (this.#branches(node, since)) this.add("done", node);
    else this.evaluate(node);
    this.#statements.set(node, [...(this.#statements.get(node) ?? []), [first, this.points.length - 1]]);
  }

  /** Lets the jumps of one type, among those made since some moment, arrive here. */
  #land(since: number, type: `${Jump["type"]}`, target: Node): void {
    for (const pending of this.#pending.splice(since)) {
      if (pending.jump.type === type && pending.target === target) this.open.push(pending.from);
      else this.#pending.push(pending);
    }
  }

  /** Lays out a statement that does more than run its parts in turn. */
  #branches(node: Node, since: number): boolean {
    switch (node.type) {
      case "IfStatement": {
        const [holds, fails] = this.condition(node.test);
        const ends = this.after(holds, () => this.visit(node.consequent));
        this.open = [...ends, ...this.after(fails, () => this.visit(node.alternate))];
        return true;
      }
      case "BreakStatement":
      case "ContinueStatement":
      case "ReturnStatement":
      case "ThrowStatement":
        if ("argument" in node) this.visit(node.argument);
        if (node.type === "ThrowStatement") this.add("throw", node);
        else this.#pending.push({ jump: node, target: jumpTargetOf(node), from: this.add("jump", node) });
        this.open = [];
        return true;
      case "TryStatement":
        this.#try(node, since);
        return true;
      case "LabeledStatement":
        this.visit(node.body);
        break;
      case "SwitchStatement":
        this.#switch(node);
        break;
      case "DoWhileStatement":
      case "ForInStatement":
      case "ForOfStatement":
      case "ForStatement":
      case "WhileStatement":
        this.#loop(node, since);
        break;
      default:
        return false;
    }
    this.#land(since, "BreakStatement", node);
    return true;
  }

  #loop(node: Loop, since: number): void {
    let ends: Point[] = [];
    const test = (condition: Node | null): void => {
      const isEndless = !condition || (condition.type === "Literal" && condition.value === true);
      if (!isEndless) [this.open, ends] = this.condition(condition);
    };
    this.visit("right" in node ? node.right : "init" in node ? node.init : null);
    const head = this.add("loop", node);
    if ("left" in node) {
      ends = [head];
      this.assign(node.left.type === "VariableDeclaration" ? node.left.declarations[0].id : node.left);
    } else if (node.type !== "DoWhileStatement") test(node.test);
    this.visit(node.body);
    this.#land(since, "ContinueStatement", node);
    if (node.type === "DoWhileStatement") test(node.test);
    if (node.type === "ForStatement") this.visit(node.update);
    for (const point of this.open) point.next.push(head);
    this.open = ends;
  }

  #switch({ discriminant, cases }: TSESTree.SwitchStatement): void {
    this.visit(discriminant);
    const matches = cases.map((clause) => {
      if (!clause.test) return undefined;
      this.visit(clause.test);
      const [holds, fails] = this.fork(clause);
      this.open = fails;
      return holds;
    });
    const unmatched = this.open;
    this.open = [];
    for (const [index, { consequent }] of cases.entries()) {
      this.open = [...this.open, ...(matches[index] ?? unmatched)];
      for (const statement of consequent) this.visit(statement);
    }
    if (!matches.includes(undefined)) this.open = [...this.open, ...unmatched];
  }

  #try(node: TSESTree.TryStatement, since: number): void {
    const { block, handler, finalizer } = node;
    const outer = this.onThrow;
    const unwinding = finalizer ? this.create("finally", node) : undefined;
    const catching = handler ? this.create("start", handler) : undefined;
    this.onThrow = catching ?? unwinding;
    this.visit(block);
    this.onThrow = unwinding ?? outer;
    if (handler && catching) {
      const ends = this.open;
      this.place(catching, []);
      this.assign(handler.param);
      this.visit(handler.body);
      this.open = [...ends, ...this.open];
    }
    this.onThrow = outer;
    if (unwinding && finalizer) this.#finalize(finalizer, unwinding, this.#pending.splice(since));
  }

  #finalize(finalizer: Node, unwinding: Point, jumps: readonly Pending[]): void {
    const { node } = unwinding;
    const finished = this.open;
    const isShared = this.#copies++ >= MOST_NESTED_COPIES;
    const shared = this.after([this.place(unwinding, [])], () => this.visit(finalizer));
    this.add("rethrow", node);
    const copy = (from: readonly Point[]): Point => {
      const start = this.add("finally", node, from);
      if (isShared) start.next.push(unwinding);
      else this.visit(finalizer);
      return (start.end = this.add("resume", node, isShared ? shared : this.open));
    };
    const goesWith = (a: Pending) => (b: Pending) => a.target === b.target && a.jump.type === b.jump.type;
    const ways: Pending[] = [];
    for (const pending of jumps) if (!ways.some(goesWith(pending))) ways.push(pending);
    for (const way of ways)
      this.#pending.push({ ...way, from: copy(jumps.filter(goesWith(way)).map(({ from }) => from)) });
    copy(finished);
    this.#copies--;
  }
}

export function buildGraph(file: FileModel, owner: Node): Graph {
  return new StatementFlow(file).build(owner);
}
