import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { keyOf, type Node } from "../analysis/ast.js";
import { withoutAwait } from "./syntax.js";
import { fixedDeclarator, variableOf, type Variable } from "./variables.js";

export interface Imported {
  readonly module: string;
  /** The export's dotted name; `default` for the default export and for the module itself. */
  readonly name: string;
}

const importsByVariable = new WeakMap<Variable, Imported | undefined>();

function moduleNamed(source: Node | undefined): Imported | undefined {
  return source?.type === "Literal" && typeof source.value === "string"
    ? { module: source.value, name: "default" }
    : undefined;
}

function memberOf(parent: Imported | undefined, name: string | undefined): Imported | undefined {
  if (!parent || name === undefined) return undefined;
  return { module: parent.module, name: parent.name === "default" ? name : `${parent.name}.${name}` };
}

export function exportName({ imported }: TSESTree.ImportSpecifier): string {
  return imported.type === "Identifier" ? imported.name : imported.value;
}

function fromImportStatement(binding: Node): Imported | undefined {
  if (binding.type === "TSImportEqualsDeclaration") {
    const reference = binding.moduleReference;
    return reference.type === "TSExternalModuleReference" ? moduleNamed(reference.expression) : undefined;
  }
  const module = binding.parent?.type === "ImportDeclaration" ? moduleNamed(binding.parent.source) : undefined;
  return binding.type === "ImportSpecifier" ? memberOf(module, exportName(binding)) : module;
}

function fromPattern(target: Node, whole: Imported | undefined): Imported | undefined {
  const { parent } = target;
  if (parent?.type === "VariableDeclarator") return whole;
  if (parent?.type !== "Property") return undefined;
  return memberOf(fromPattern(parent.parent, whole), keyOf(parent));
}

function fromVariable(sourceCode: TSESLint.SourceCode, variable: Variable): Imported | undefined {
  const [definition] = variable.defs;
  if (definition?.type === "ImportBinding") return fromImportStatement(definition.node);
  const value = fixedDeclarator(variable)?.init;
  if (!definition || !value) return undefined;
  return fromPattern(definition.name, importOf(sourceCode, value));
}

/** The export that an expression names, through `import`, `require`, namespaces and constants. */
export function importOf(sourceCode: TSESLint.SourceCode, expression: Node): Imported | undefined {
  const node = withoutAwait(expression);
  switch (node.type) {
    case "Identifier": {
      const variable = variableOf(sourceCode, node);
      if (!variable) return undefined;
      if (!importsByVariable.has(variable)) {
        // Set first, so that `const a = b, b = a` ends.
        importsByVariable.set(variable, undefined);
        importsByVariable.set(variable, fromVariable(sourceCode, variable));
      }
      return importsByVariable.get(variable);
    }
    case "MemberExpression":
      return memberOf(importOf(sourceCode, node.object), keyOf(node));
    case "TSQualifiedName":
      return memberOf(importOf(sourceCode, node.left), node.right.name);
    case "ImportExpression":
      return moduleNamed(node.source);
    case "CallExpression":
      return node.callee.type === "Identifier" && node.callee.name === "require"
        ? moduleNamed(node.arguments[0])
        : undefined;
    default:
      return undefined;
  }
}
