// What a host forbids a closure in a component's own body.
import {
  ancestorsOf,
  functionOf,
  isCall,
  isFunction,
  ownAncestorsOf,
  ownNodes,
  type Call,
  type FunctionNode,
  type Node,
} from "../../parse/ast.js";
import { callTaking, lastName, nameOfFunction, pathOf } from "../../parse/expressions.js";
import { variableOf } from "../../parse/scopes.js";
import { demandBody } from "../../parse/source.js";
import type { FileModel } from "../file.js";
import { hasTrait, hostSays, isOnlyPresumed } from "./hosts.js";
import { isReactiveStatement } from "./unseen-names.js";

/** React goes by these names too. A function with no name may be wrapped in `memo` or `forwardRef`. */
function isNamedAsComponent(owner: FunctionNode | undefined): boolean {
  const name = owner && nameOfFunction(owner);
  if (name !== undefined) return /^(?:[A-Z]|use[A-Z0-9])/.test(name);
  const call = owner && callTaking(owner);
  return (
    owner?.parent.type === "ExportDefaultDeclaration" ||
    /^(?:memo|forwardRef|observer)$/.test((call && lastName(call.callee)) ?? "")
  );
}

export function isHookCall(file: FileModel, call: Call): boolean {
  if (call.type !== "CallExpression" || !hostSays(file, "hooks", call)) return false;
  const path = pathOf(call.callee) ?? "";
  if (path.startsWith("this.") && ancestorsOf(call).some(({ type }) => type === "ClassBody")) return false;
  const definition = path === "use" ? variableOf(file, call.callee)?.defs[0]?.type : undefined;
  if (definition === "Parameter" || definition === "FunctionName") return false;
  return !isOnlyPresumed(file, "hooks") || isNamedAsComponent(functionOf(call));
}

/** React Compiler passes over a function that has neither JSX nor a hook. */
function isCompiled(file: FileModel, owner: Node): boolean {
  if (!isFunction(owner) || owner.async || !isNamedAsComponent(owner) || !hasTrait(file, "compilesComponents"))
    return false;
  demandBody(file, owner);
  return ownNodes([owner.body]).some((part) => part.type.startsWith("JSX") || (isCall(part) && isHookCall(file, part)));
}

/** Whether a host's compiler must see this write in the very code that owns the variable. */
export function isTrackedWrite(file: FileModel, target: Node): boolean {
  if (ownAncestorsOf(target).some((outer) => isReactiveStatement(file, outer))) return true;
  const owner = functionOf(target);
  const hook = owner && callTaking(owner);
  // It refuses `count++` on a captured variable anywhere in a component, and any assignment in code that renders.
  if (target.parent?.type === "UpdateExpression" || (hook && lastName(hook.callee) === "useMemo"))
    return ancestorsOf(target).some((outer) => isCompiled(file, outer));
  return !!owner && isCompiled(file, owner);
}
