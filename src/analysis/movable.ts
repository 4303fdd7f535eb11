import type { TSESTree } from "@typescript-eslint/types";
import {
  activationOf,
  contains,
  endOf,
  isLoop,
  ownAncestorsOf,
  ownNodes,
  startOf,
  statementsIn,
  type Node,
  type TryCatch,
} from "./ast.js";
import { commentsAbove, commentsAfter, commentsIn, isLineDirective } from "./comments.js";
import type { Source } from "./source.js";
import { isConstant } from "./throws.js";
import { declaratorOf, earliestRun, usesOf, variableOf, type Variable } from "./variables.js";

function namesIn(source: Source, node: Node | null | undefined): string[] {
  return ownNodes(node ? [node] : []).flatMap(
    (part) => (part.type === "Identifier" && variableOf(source, part)?.name) || [],
  );
}

/** Whether the initial value and the annotation mean the same at the try, or inside it, as where they are written. */
function isPortable(source: Source, declarator: TSESTree.VariableDeclarator, site: TryCatch): boolean {
  const { init, id, parent } = declarator;
  if (init && !isConstant(source, init)) return false;
  // An inner block may be about to gain the same name from a rewrite.
  if (parent.parent !== site.parent && namesIn(source, init).length > 0) return false;
  const names = [...namesIn(source, init), ...namesIn(source, id.typeAnnotation)];
  const shadows = (block: Node): boolean =>
    !contains(block, parent) && names.some((name) => source.scopes.acquire(block, true)?.set.has(name));
  return ![site.block, ...ownAncestorsOf(site)].some(shadows);
}

function hasPinnedComment(source: Source, declaration: TSESTree.VariableDeclaration): boolean {
  const around = [...commentsAbove(source, declaration), ...commentsAfter(source, endOf(declaration))];
  return (
    commentsIn(source, declaration.range).length > 0 ||
    around.some((comment) => isLineDirective(source, comment)) ||
    (around.length > 0 && declaration.declarations.length > 1)
  );
}

/**
 * The declarator of an outer `let` or `var`, if it can move down to the try without anything seeing it go:
 * every use is one that `isRewritten` takes care of, or comes after `from` in the try's own statement list.
 */
export function movableDeclarator(
  source: Source,
  variable: Variable,
  site: TryCatch,
  from: Node,
  isRewritten: (use: Node) => boolean,
): TSESTree.VariableDeclarator | undefined {
  const declarator = declaratorOf(variable);
  if (declarator?.id.type !== "Identifier") return undefined;
  const declaration = declarator.parent;
  if (!statementsIn(declaration.parent) || !["let", "var"].includes(declaration.kind) || declaration.declare)
    return undefined;
  if (endOf(declaration) > startOf(site) || activationOf(declaration) !== activationOf(site)) return undefined;
  if (!contains(declaration.parent, site) || !isPortable(source, declarator, site)) return undefined;
  if (hasPinnedComment(source, declaration)) return undefined;

  // A value from an earlier turn of a loop would be lost.
  const outlivesTurn = (loop: Node): boolean => declaration.kind === "var" || !contains(loop, declaration);
  if (ownAncestorsOf(site).filter(isLoop).some(outlivesTurn)) return undefined;

  const comesLater = (use: Node): boolean =>
    contains(site.parent, use) &&
    !contains(site.handler, use) &&
    startOf(use) >= endOf(from) &&
    !isInHoistedFunctionOfInnerBlock(use, site, variable) &&
    earliestRun(source, use, variable.scope) >= endOf(from);
  return usesOf(variable).every(({ identifier }) => isRewritten(identifier) || comesLater(identifier))
    ? declarator
    : undefined;
}

/** `earliestRun` follows the functions of the variable's own scope; those of a block inside it are hoisted too. */
function isInHoistedFunctionOfInnerBlock(use: Node, site: TryCatch, variable: Variable): boolean {
  const block = site.parent;
  if (block === variable.scope.block || block.parent === variable.scope.block) return false;
  let statement = use;
  while (statement.parent && statement.parent !== block) statement = statement.parent;
  return statement.type === "FunctionDeclaration";
}
