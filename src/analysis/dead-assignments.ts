import { activationOf, contains, isLoop, nextStatement, ownNodes, spanning, statementsIn, type Node } from "./ast.js";
import { jumpsOutOf } from "./exits.js";
import type { Source } from "./source.js";
import { declaredBy, type Variable } from "./variables.js";

// ESLint's `no-useless-assignment` overlooks a try block but not a closure, so a rewrite could fail a lint that passed.

/** What some code does first with a variable's value. `used` also stands for "cannot tell". */
type Fate = "used" | "overwritten" | "untouched";

function mentionsIn(variable: Variable, node: Node | null): number {
  return variable.references.filter(({ identifier }) => node && contains(node, identifier)).length;
}

function overwrites(variable: Variable, statement: Node): boolean {
  if (statement.type !== "ExpressionStatement" || statement.expression.type !== "AssignmentExpression") return false;
  const { operator, left } = statement.expression;
  return operator === "=" && left.type === "Identifier" && mentionsIn(variable, left) === 1;
}

function fateIn(variable: Variable, statement: Node | null | undefined): Fate {
  if (!statement) return "untouched";
  if (statement.type === "BlockStatement") return fateFrom(variable, statement.body[0]);
  if (overwrites(variable, statement)) return mentionsIn(variable, statement) === 1 ? "overwritten" : "used";
  if (statement.type === "IfStatement" && mentionsIn(variable, statement.test) === 0) {
    const fates = [fateIn(variable, statement.consequent), fateIn(variable, statement.alternate)];
    return fates.includes("used") ? "used" : fates.includes("untouched") ? "untouched" : "overwritten";
  }
  return mentionsIn(variable, statement) > 0 || jumpsOutOf([statement]).length > 0 ? "used" : "untouched";
}

function fateFrom(variable: Variable, first: Node | undefined): Fate {
  for (let statement = first; statement; statement = nextStatement(statement)) {
    const fate = fateIn(variable, statement);
    if (fate !== "untouched") return fate;
  }
  return "untouched";
}

function isLocal({ references, scope }: Variable): boolean {
  return references.every(({ identifier }) => activationOf(identifier) === scope.variableScope.block);
}

function isDeadAfter(variable: Variable, statement: Node): boolean {
  const fate = fateFrom(variable, nextStatement(statement));
  const { parent } = statement;
  if (fate !== "untouched" || !parent) return fate === "overwritten";
  if (parent === variable.scope.block) return true;
  if (isLoop(parent)) {
    const isOnlyInBody = mentionsIn(variable, parent) === mentionsIn(variable, statement);
    return isOnlyInBody && fateIn(variable, statement) === "overwritten" && isDeadAfter(variable, parent);
  }
  return (parent.type === "BlockStatement" || parent.type === "IfStatement") && isDeadAfter(variable, parent);
}

/** Whether the code from a statement on is sure to assign the variable before anything can read it. */
export function isOverwrittenFrom(variable: Variable, statement: Node | undefined): boolean {
  return isLocal(variable) && fateFrom(variable, statement) === "overwritten";
}

/** Whether the statements give one of their own variables a value that is sure never to be read. */
export function holdsDeadAssignment(source: Source, statements: readonly Node[]): boolean {
  const declarations = ownNodes(statements).filter(
    (node) => node.type === "VariableDeclaration" && node.kind === "let",
  );
  return declarations
    .flatMap((declaration) => declaredBy(source, declaration))
    .some((variable) => {
      const { references } = variable;
      const isInside = references.every(({ identifier }) => contains(spanning(statements), identifier));
      if (!isLocal(variable) || !isInside || !references.some((use) => use.isRead())) return false;
      return references.some(({ identifier, init }) => {
        const statement = identifier.parent.parent;
        if (!statement || !statementsIn(statement.parent)) return false;
        const isOnlyMention = mentionsIn(variable, statement) === 1;
        const assigns = init ? identifier.parent.type === "VariableDeclarator" : overwrites(variable, statement);
        return assigns && isOnlyMention && isDeadAfter(variable, statement);
      });
    });
}
