import type { Node } from "../../parse/ast.js";
import { keyOf, withoutAwait } from "../../parse/expressions.js";
import { importedName, specifierOf } from "../../parse/modules.js";
import { variableOf, type Variable } from "../../parse/scopes.js";
import type { Source } from "../../parse/source.js";
import { fixedDeclarator } from "./definitions.js";

export interface Imported {
  readonly module: string;
  /** The export's dotted name; `default` for the default export and for the module itself. */
  readonly name: string;
}

const importsByVariable = new WeakMap<Variable, Imported | undefined>();

function moduleOf(node: Node | undefined): Imported | undefined {
  const module = node && specifierOf(node);
  return module === undefined ? undefined : { module, name: "default" };
}

function fromImportStatement(binding: Node): Imported | undefined {
  const module = moduleOf(binding) ?? moduleOf(binding.parent);
  return binding.type === "ImportSpecifier" ? memberOf(module, importedName(binding)) : module;
}

function memberOf(parent: Imported | undefined, name: string | undefined): Imported | undefined {
  if (!parent || name === undefined) return undefined;
  return { module: parent.module, name: parent.name === "default" ? name : `${parent.name}.${name}` };
}

function fromPattern(target: Node, whole: Imported | undefined): Imported | undefined {
  const { parent } = target;
  if (parent?.type === "VariableDeclarator") return whole;
  if (parent?.type !== "Property") return undefined;
  return memberOf(fromPattern(parent.parent, whole), keyOf(parent));
}

function fromVariable(source: Source, variable: Variable): Imported | undefined {
  const [definition] = variable.defs;
  if (definition?.type === "ImportBinding") return fromImportStatement(definition.node);
  const value = fixedDeclarator(variable)?.init;
  if (!definition || !value) return undefined;
  return fromPattern(definition.name, importOf(source, value));
}

/** The export that an expression names, through `import`, `require`, namespaces and constants. */
export function importOf(source: Source, expression: Node): Imported | undefined {
  const node = withoutAwait(expression);
  switch (node.type) {
    case "Identifier": {
      const variable = variableOf(source, node);
      if (!variable) return undefined;
      if (!importsByVariable.has(variable)) {
        // Set first, so that `const a = b, b = a` ends.
        importsByVariable.set(variable, undefined);
        importsByVariable.set(variable, fromVariable(source, variable));
      }
      return importsByVariable.get(variable);
    }
    case "MemberExpression":
      return memberOf(importOf(source, node.object), keyOf(node));
    case "TSQualifiedName":
      return memberOf(importOf(source, node.left), node.right.name);
    default:
      return moduleOf(node);
  }
}
