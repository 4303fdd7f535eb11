// An await in a branch is guarded there, so that the other path still runs without a break.
//
//   try {                              if (stale) {
//     if (stale) await refresh();        const [error] = await safeWrap(() => refresh());
//   } catch (error) {                    if (error) {
//     report(error);                       report(error);
//   }                                    }
//                                      }
import { boundaryAfter, boundaryBefore } from "../../../edit/excerpts.js";
import { braced, trimmed, withTrailing } from "../../../edit/lines.js";
import { awaitsIn } from "../../../model/flow/control-flow.js";
import { canThrow } from "../../../model/flow/failures.js";
import { branchesOf, endOf, isVar, startOf, statementsIn, withoutEmpty, type Statement } from "../../../parse/ast.js";
import { commentBefore } from "../../../parse/comments.js";
import { lineEndAt } from "../../../parse/text.js";
import { freeNamesAt, type Attempt } from "../attempt.js";
import { fragment, type Arrangement, type Fragment } from "../fragment.js";
import type { FileContext, Site } from "../site.js";

/** The one branch of an `if`, or of its chain of `else if`, in which anything can throw. */
function throwingBranch(file: FileContext, statement: Statement): Statement | undefined {
  if (statement.type !== "IfStatement" || canThrow(file, statement.test)) return undefined;
  const [branch, ...others] = branchesOf(statement).filter((each) => canThrow(file, each));
  if (!branch || others.length > 0) return undefined;
  if (branch === statement.alternate && branch.type === "IfStatement") return throwingBranch(file, branch);
  return commentBefore(file, startOf(branch)) ? undefined : branch;
}

/** The site as if its try stood in that branch of the statement at `index`. */
export function siteInBranch(file: FileContext, site: Site, index: number): Site | undefined {
  const { body } = site;
  const block = throwingBranch(file, body[index] as Statement);
  if (!block || !awaitsIn(file, [block]) || (index < body.length - 1 && !site.handlerExits)) return undefined;
  // What the try block declares would be in the handler's scope.
  if (body.some((statement) => statement.type.endsWith("Declaration") && !isVar(statement))) return undefined;
  return { ...site, block, body: withoutEmpty(statementsIn(block) ?? [block]) };
}

export function inBranch(inner: Site, { shape, write }: Arrangement): Arrangement {
  return {
    shape,
    write(attempt: Attempt): Fragment {
      const { file, site, style, text } = attempt;
      const { block } = inner;
      const isBraced = block.type === "BlockStatement";
      const end = isBraced ? endOf(block) : boundaryAfter(file, block);
      const head = trimmed(text.among(site.body, [boundaryBefore(file, site.body[0] as Statement), startOf(block)]));
      const written = write({ ...attempt, site: inner, enclosed: true, names: freeNamesAt(file, inner, true) });
      const opened = braced(style, head.at(-1)?.trimEnd() ?? "", written.lines, isBraced ? text.opening(block) : []);
      const tail = text.among(site.body, [end, boundaryAfter(file, site.body.at(-1) as Statement)]);
      const sharesLine = file.text.slice(end, lineEndAt(file.text, end)).trim() !== "";
      const lines = sharesLine ? withTrailing(opened, tail) : [...opened, ...tail];
      return fragment([...head.slice(0, -1), ...lines], written);
    },
  };
}
