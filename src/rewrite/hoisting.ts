import type { TSESTree } from "@typescript-eslint/types";
import {
  activationOf,
  contains,
  isLoop,
  isTryCatch,
  ownAncestorsOf,
  ownNodes,
  spanning,
  startOf,
  type Node,
  type Statement,
} from "../analysis/ast.js";
import { isVar } from "../analysis/barriers.js";
import { declaredBy, type Variable } from "../analysis/variables.js";
import type { Draft } from "./draft.js";
import { replace } from "./edits.js";
import type { Lines } from "./lines.js";

// A `var`, and in sloppy mode a function, belongs to the whole function: a closure would cut it off.

/** Whether the variable is set afresh, before any use, each time that the statements run. */
function startsFresh(variable: Variable, core: readonly Statement[]): boolean {
  const [first] = variable.references;
  const isCaptured = variable.references.some(({ from }) => from.variableScope !== variable.scope);
  if (!first?.init || isCaptured) return false;
  const declaration = ownAncestorsOf(first.identifier).find(isVar);
  const readsItself = variable.references.some(
    (use) => use.isRead() && declaration && contains(declaration, use.identifier),
  );
  return (
    !readsItself &&
    core.some(
      (statement) => statement === declaration || (statement.type === "ForStatement" && statement.init === declaration),
    )
  );
}

function isPrivateTo(draft: Draft, variable: Variable, core: readonly Statement[]): boolean {
  const run = spanning(core);
  const mentions: Node[] = [...variable.identifiers, ...variable.references.map(({ identifier }) => identifier)];
  if (!mentions.every((mention) => contains(run, mention)) || draft.file.markupWords.has(variable.name)) return false;
  return (
    variable.name !== "arguments" && (!ownAncestorsOf(draft.site.node).some(isLoop) || startsFresh(variable, core))
  );
}

function isPlainAssignment(declaration: TSESTree.VariableDeclaration): boolean {
  const isLoopTarget = declaration.parent.type === "ForInStatement" || declaration.parent.type === "ForOfStatement";
  return declaration.declarations.every(
    ({ id, init }) =>
      id.type === "Identifier" && !id.typeAnnotation && id.name !== "async" && (isLoopTarget ? !init : init),
  );
}

function leaksFunction(draft: Draft, node: Node): boolean {
  if (node.type !== "FunctionDeclaration" || !node.id || draft.file.isStrict) return false;
  const [variable] = declaredBy(draft.source, node);
  const outside = variable?.scope.variableScope;
  const namesIt = ({ identifier }: { identifier: { name: string } }): boolean => identifier.name === node.id?.name;
  return (
    activationOf(node) === activationOf(draft.site.node) &&
    !!outside &&
    (outside.set.has(node.id.name) || outside.through.some(namesIt))
  );
}

/** Turns each `var` that is seen from outside the statements into an assignment, and gives the declaration to put above. */
export function hoistVars(draft: Draft, core: readonly Statement[]): Lines {
  const { source } = draft;
  const nodes = ownNodes(core);
  if (nodes.some((node) => leaksFunction(draft, node))) draft.fail("hoisted-declaration");
  const declarations = nodes.filter(isVar);
  const shared = new Set(
    declarations.flatMap((node) => declaredBy(source, node)).filter((variable) => !isPrivateTo(draft, variable, core)),
  );
  const hoisted = new Set<TSESTree.VariableDeclaration>();
  // The set grows: a declaration that loses its keyword shares all of its variables.
  for (const variable of shared) {
    for (const declaration of declarations.filter((node) => declaredBy(source, node).includes(variable))) {
      hoisted.add(declaration);
      declaredBy(source, declaration).forEach((sibling) => shared.add(sibling));
    }
  }
  for (const declaration of hoisted) {
    if (!isPlainAssignment(declaration)) draft.fail("hoisted-declaration");
    draft.text.edits.push(replace([startOf(declaration), startOf(declaration.declarations[0])], ""));
  }
  draft.riskIf(shared.size > 0);
  if (shared.size > 0) draft.locks.push(activationOf(draft.site.node));
  // A declaration in another try may be about to lose its keyword too.
  const isInSite = (identifier: Node): boolean => ownAncestorsOf(identifier).some(isTryCatch);
  const undeclared = [...shared].filter(({ identifiers }) => identifiers.every(isInSite));
  return undeclared.length > 0 ? [`var ${undeclared.map(({ name }) => name).join(", ")}${draft.style.semicolon}`] : [];
}
