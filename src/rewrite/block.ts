import { awaitsIn, contains, ownNodes, spanning, type Statement } from "../analysis/ast.js";
import { isLineDirective } from "../analysis/comments.js";
import { alwaysExits, isSameAsFinishing, jumpsOutOf } from "../analysis/exits.js";
import { mayLoseNarrowing, mayNeverFinish } from "../analysis/narrowing.js";
import { stepOf, type Step } from "../analysis/steps.js";
import { declaredBy, outerWritesIn, usesOf, type Variable } from "../analysis/variables.js";
import { handlerComments, isSilent } from "./check.js";
import type { Draft } from "./draft.js";
import { closingComments } from "./excerpts.js";
import { fallbackFor } from "./fallback.js";
import { guardedStatements, guardLines } from "./guard.js";
import { openSlot } from "./handler.js";
import { hoistVars } from "./hoisting.js";
import { trimmed, type Lines } from "./lines.js";
import { declareInside, variablesToMoveIn, type MovedIn } from "./moved-in.js";
import { declaredForRest, variablesOutflow } from "./outflow.js";
import { failureNeverContinues, movableTarget } from "./receive.js";
import { returningOutflow, skippingOutflow, type Outflow } from "./returns.js";
import { checkThen, wouldAwaitValue, writeStage, type Stage } from "./step.js";
import { errorNamesFor } from "./words.js";

/** `x = value` with an `x` that can be declared after the check, whichever way that went. */
function settlesVariable(draft: Draft, step: Step, rest: readonly Statement[]): boolean {
  if (step.kind !== "assign" || rest.length > 0 || failureNeverContinues(draft, false)) return false;
  return step.variable.name !== "then" && movableTarget(draft, step, fallbackFor(draft, step.variable)) !== undefined;
}

/** The last statement as a step, if its value is all that has to leave the closure. */
function finalStage(
  draft: Draft,
  core: readonly Statement[],
  rest: readonly Statement[],
  leaving: readonly Variable[],
): Stage | undefined {
  const last = core.at(-1);
  const lead = core.slice(0, -1);
  const step = last && stepOf(draft.file, last, false);
  if (!step || step.kind === "run" || step.kind === "return" || jumpsOutOf(lead).length > 0) return undefined;
  const own = "variable" in step ? step.variable : undefined;
  const settles = settlesVariable(draft, step, rest);
  const isBoxed = wouldAwaitValue(draft, step, lead);
  if (isBoxed ? !settles : lead.length === 0) return undefined;
  if (step.kind === "declare" && (leaving[0] !== own || step.declarator.parent.kind === "var")) return undefined;
  const isUsedByLead = own && usesOf(own).some(({ identifier }) => contains(spanning(lead), identifier));
  if (leaving.some((variable) => variable !== own || isUsedByLead)) return undefined;
  // Where the closure assigns outer variables anyway, one more assignment reads better beside them.
  const isAmongOthers =
    step.kind === "assign" &&
    !settles &&
    leaving.length === 0 &&
    outerWritesIn(draft.source, draft.site.node, lead).length > 0;
  if (isAmongOthers && draft.tries("light")) return undefined;

  // The part of the statement that stays outside cannot see what the closure declares.
  const inner = ownNodes(lead).flatMap((node) =>
    node.type.endsWith("Declaration") ? declaredBy(draft.source, node) : [],
  );
  const isNeededOutside = (variable: Variable): boolean =>
    variable.references.some(
      ({ identifier }) => contains(step.statement, identifier) && !contains(step.value, identifier),
    );
  const disposes = lead.some(
    (statement) => statement.type === "VariableDeclaration" && statement.kind.endsWith("using"),
  );
  return disposes || inner.some(isNeededOutside)
    ? undefined
    : { lead, step, rest, key: isBoxed ? own?.name : undefined };
}

function writeClosure(
  draft: Draft,
  core: readonly Statement[],
  rest: readonly Statement[],
  moved: readonly MovedIn[],
  outflow: Outflow,
): Lines {
  const { text, source, site } = draft;
  const inside = declareInside(draft, moved, core);
  const edits = [...inside.edits, ...outflow.edits];
  const code = inside.first.length > 0 ? text.movedStatements(core, edits) : text.statements(core, edits);
  // A comment below the last exit is about the handler that follows.
  const closing = rest.length === 0 && !alwaysExits(core) ? closingComments(source, site.node.block) : [];
  const ownClosing = closing.some((comment) => isLineDirective(source, comment)) ? [] : closing;
  const body = [...inside.first, ...trimmed(code), ...text.comments(ownClosing), ...(outflow.last ?? [])];
  const guarded = guardedStatements(body, awaitsIn(core));
  draft.riskIf(() =>
    mayLoseNarrowing(
      source,
      core,
      moved.map(({ variable }) => variable),
    ),
  );

  if (!outflow.receive && rest.length === 0 && isSilent(draft)) {
    return [...handlerComments(draft), ...guardLines(draft, guarded, { names: [] })];
  }
  const slot = openSlot(draft, errorNamesFor(core, undefined), "plain");
  const receipt = outflow.receive?.(slot);
  const names = receipt?.name ? [slot.name, receipt.name] : [slot.name];
  return [
    ...guardLines(draft, guarded, { names, typeArgument: receipt?.typeArgument }),
    ...(receipt?.check ??
      checkThen(
        draft,
        slot,
        { lines: receipt?.success ?? [], exits: outflow.exits ?? false, isOneIf: outflow.exits === false },
        rest,
      )),
  ];
}

/** `core` in one closure, its check, and then `rest`, which cannot throw. */
export function writeBlock(draft: Draft, core: readonly Statement[], rest: readonly Statement[]): Lines {
  const jumps = jumpsOutOf(core);
  const last = core.at(-1);
  const onlySkips = jumps.every((jump) => last && isSameAsFinishing(jump, last));
  const moved = variablesToMoveIn(draft, core, rest.length > 0, jumps.length === 0);
  const declared = declaredForRest(draft, core);
  if (!declared || (declared.length > 0 && jumps.length > 0)) draft.fail("unfit");
  const hoisted = hoistVars(draft, core);
  draft.riskIf(() => mayNeverFinish(draft.source, core));

  const stage = finalStage(draft, core, rest, [...(declared ?? []), ...moved.map(({ variable }) => variable)]);
  let outflow: Outflow | undefined;
  if (onlySkips && jumps.length > 0) outflow = skippingOutflow(draft, jumps);
  else if (!onlySkips) outflow = rest.length === 0 ? returningOutflow(draft, core, jumps) : undefined;
  else if (!stage) outflow = { edits: [], ...variablesOutflow(draft, core, moved, declared ?? []) };

  if (outflow) return [...hoisted, ...writeClosure(draft, core, rest, moved, outflow)];
  if (stage) return [...hoisted, ...writeStage(draft, stage)];
  draft.fail(rest.length > 0 ? "unfit" : "early-exit");
  return [];
}
