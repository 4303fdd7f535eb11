// Code that runs only after a failure: whatever is cut off when every tuple in the file succeeds.
import type { TSESLint } from "@typescript-eslint/utils";
import { fixedValue } from "../../model/bindings/definitions.js";
import { alwaysExits } from "../../model/flow/exits.js";
import type { LintedFile } from "../../model/tuples/linted-file.js";
import { watchBindings, type Origin } from "../../model/tuples/origins.js";
import { mentionsOf, tupleUsesOf } from "../../model/tuples/slots.js";
import { ownAncestorsOf, ownNodes, statementsIn, type Node } from "../../parse/ast.js";
import { areEqual, evaluate, NULLISH, type World } from "./evaluate.js";

export class ErrorBranches {
  readonly #file: LintedFile;
  /** For each expression that gives an error, all that give the same one. */
  readonly #errors = new Map<Node, readonly Node[]>();
  readonly #success: World;

  constructor(file: LintedFile, origins: readonly Origin[]) {
    this.#file = file;
    for (const origin of origins) {
      const mentions = mentionsOf(tupleUsesOf(file, origin), "error");
      for (const mention of mentions) this.#errors.set(mention, mentions);
    }
    this.#success = { file, known: (node) => (this.#errors.has(node) ? NULLISH : undefined) };
  }

  /** The errors that a condition depends on, through constants such as `failed` too. */
  #errorsIn(test: Node): Node[] {
    return ownNodes([test]).flatMap((node) => {
      if (this.#errors.has(node)) return [node];
      const value = fixedValue(this.#file, node);
      return value && value.range[1] <= node.range[0] && evaluate(this.#success, value) ? this.#errorsIn(value) : [];
    });
  }

  /** The errors that must be there for `test` to come out as `outcome`. */
  errorsBehind(test: Node, outcome: boolean): Node[] {
    return evaluate(this.#success, test)?.truthy === !outcome ? this.#errorsIn(test) : [];
  }

  /** The errors in the condition of `if (!error) return data;` above this statement. */
  #afterEarlySuccess(statement: Node): Node[] {
    const earlier = statementsIn(statement.parent)?.filter((sibling) => sibling.range[1] <= statement.range[0]) ?? [];
    return earlier.flatMap((sibling) =>
      sibling.type === "IfStatement" && alwaysExits(this.#file, [sibling.consequent])
        ? this.errorsBehind(sibling.test, false)
        : [],
    );
  }

  #guarding(node: Node): Node[] {
    const { parent } = node;
    if (parent?.type === "IfStatement" || parent?.type === "ConditionalExpression") {
      return node === parent.test ? [] : this.errorsBehind(parent.test, node === parent.consequent);
    }
    if (node.type === "SwitchCase" && node.test) {
      const { discriminant } = node.parent;
      const matches = areEqual(evaluate(this.#success, discriminant), evaluate(this.#success, node.test), true);
      return matches === false ? [discriminant, node.test].flatMap((side) => this.#errorsIn(side)) : [];
    }
    return this.#afterEarlySuccess(node);
  }

  /** The errors whose branches hold this node, innermost first. A catch clause has an error of its own. */
  errorsAround(node: Node): Node[] {
    const path = [node, ...ownAncestorsOf(node)];
    const handler = path.findIndex(({ type }) => type === "CatchClause");
    return (handler === -1 ? path : path.slice(0, handler)).flatMap((step) => this.#guarding(step));
  }

  /** Every expression that gives the same error as this one. */
  sameErrorAs(error: Node): readonly Node[] {
    return this.#errors.get(error) ?? [];
  }
}

/** Listeners that call back once the file's tuples are all known. */
export function watchErrorBranches(file: LintedFile, done: (branches: ErrorBranches) => void): TSESLint.RuleListener {
  const origins: Origin[] = [];
  return {
    ...watchBindings(file, { onOrigin: (origin) => origins.push(origin) }),
    "Program:exit"() {
      if (origins.length) done(new ErrorBranches(file, origins));
    },
  };
}
