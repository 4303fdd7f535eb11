import { awaitsIn, contains, spanning, type Statement } from "../analysis/ast.js";
import { contextUseOf, membersOf } from "../analysis/contextual-types.js";
import { isUsedOutOfReach } from "../analysis/narrowing.js";
import { textOf } from "../analysis/source.js";
import { mayHoldThenable } from "../analysis/values.js";
import { scopeAt, type Variable } from "../analysis/variables.js";
import { annotationOf } from "./carry.js";
import type { Draft } from "./draft.js";
import { fallbackCheck } from "./fallback.js";
import type { ErrorSlot } from "./handler.js";
import { declaringStatement, isSettledBy, isUsedAfter, type MovedIn } from "./moved-in.js";
import { redeclaration, type Receipt } from "./receive.js";
import type { Outflow } from "./returns.js";
import { capitalized, valueNamesFor } from "./words.js";

// Variables that a closure sets and the code after it reads: they are declared inside, and leave through the tuple.

/** The variables that the statements declare and the rest of the try block uses; undefined if a copy would not do. */
export function declaredForRest(draft: Draft, core: readonly Statement[]): Variable[] | undefined {
  const block = scopeAt(draft.source, draft.site.node.block);
  const needed = block.variables.filter(
    (variable) =>
      variable.identifiers.some((identifier) => contains(spanning(core), identifier)) && isUsedAfter(variable, core),
  );
  const isCopyable = (variable: Variable): boolean =>
    variable.defs.every(({ type }) => type === "Variable") && variable.name !== "then" && isSettledBy(variable, core);
  return needed.every(isCopyable) ? needed : undefined;
}

/** The type argument for variables that lost their annotations to a pattern. */
function carriedAnnotations(
  draft: Draft,
  leaving: readonly MovedIn[],
  count: number,
  isBare: boolean,
  core: readonly Statement[],
): string | undefined {
  const isInPattern = (moved: MovedIn): boolean => {
    const statement = moved.declarator.id.typeAnnotation && declaringStatement(draft, moved, core);
    return (
      statement?.type === "ExpressionStatement" &&
      "left" in statement.expression &&
      statement.expression.left.type !== "Identifier"
    );
  };
  if (!leaving.some(isInPattern)) return undefined;
  // Other code in the closure would see the values' own types, and the code below an unnarrowed union.
  const isUnion = ({ variable }: MovedIn): boolean => {
    const type = annotationOf(variable);
    return type !== undefined && membersOf(draft.source, type).length > 1;
  };
  const [only, ...others] = core;
  const value = only?.type === "ExpressionStatement" && "right" in only.expression ? only.expression.right : undefined;
  draft.riskIf(!value || others.length > 0 || contextUseOf(draft.source, value) === "always" || leaving.some(isUnion));
  const members = leaving.flatMap(({ variable }) => {
    const type = annotationOf(variable);
    return type ? [`${isBare ? "" : `${variable.name}: `}${textOf(draft.source, type)}`] : [];
  });
  if (members.length < count) draft.fail("unfit");
  const { padding } = draft.style;
  return isBare ? members[0] : `{${padding}${members.join("; ")}${padding}}`;
}

/** Returns the variables that are still needed from the closure, and declares them again after it. */
export function variablesOutflow(
  draft: Draft,
  core: readonly Statement[],
  moved: readonly MovedIn[],
  declared: readonly Variable[],
): Pick<Outflow, "last" | "receive"> {
  const { semicolon, padding } = draft.style;
  const leaving = moved.filter(({ variable }) => isUsedAfter(variable, core));
  const variables = [...leaving.map(({ variable }) => variable), ...declared];
  const [only] = variables;
  if (!only) return {};
  const isBare = variables.length === 1 && !(awaitsIn(core) && mayHoldThenable(draft.source, only));
  const list = `{${padding}${variables.map(({ name }) => name).join(", ")}${padding}}`;
  if (!declared.every(({ name }) => draft.names.keep(name))) draft.fail("unfit");

  const receive = (slot: ErrorSlot): Receipt => {
    const [{ fallback, declarator } = {}] = leaving;
    const typeArgument = carriedAnnotations(draft, leaving, variables.length, isBare, core);
    if (fallback && declarator) {
      const name = draft.invent(isBare ? valueNamesFor(undefined, only.name) : ["result", "outcome"]);
      const head = redeclaration(draft, declarator, [], false);
      return {
        name,
        typeArgument,
        check: fallbackCheck(draft, slot, fallback, head, isBare ? name : `${name}.${only.name}`),
      };
    }
    if (isBare && !isUsedOutOfReach(only)) return { name: only.name, typeArgument };
    const name = draft.invent(["result", "values", `${only.name}Result`, `loaded${capitalized(only.name)}`]);
    return { name, typeArgument, success: [`const ${isBare ? only.name : list} = ${name}${semicolon}`] };
  };
  return { last: [`return ${isBare ? only.name : list}${semicolon}`], receive };
}
