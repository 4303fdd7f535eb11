import type TypeScript from "typescript";
import type { Compiler } from "./project.js";

// An async closure awaits what it returns, so a value that may be a thenable leaves it in a box. Types can rule that out.

type Node = TypeScript.Node;

const PROMISE_MEMBERS =
  /^(?:catch|finally|constructor|toString|toLocaleString|valueOf|hasOwnProperty|isPrototypeOf|propertyIsEnumerable|__@.*)$/;

/** A promise would fit `any`, `{}`, a type parameter, an object of optional members, and a function's `void`. */
function isPlain(ts: Compiler, type: TypeScript.Type): boolean {
  const { StringLike, NumberLike, BigIntLike, BooleanLike, ESSymbolLike, Null, Undefined, Object } = ts.TypeFlags;
  if (type.isUnion()) return type.types.every((member) => isPlain(ts, member));
  if (type.flags & (StringLike | NumberLike | BigIntLike | BooleanLike | ESSymbolLike | Null | Undefined)) return true;
  const parts = type.isIntersection() ? type.types : [type];
  if (!parts.every(({ flags }) => flags & Object) || type.getProperty("then") || type.getStringIndexType())
    return false;
  return type
    .getProperties()
    .some(({ name, flags }) => !(flags & ts.SymbolFlags.Optional) && !PROMISE_MEMBERS.test(name));
}

/** A cast may claim anything, so the type that counts is the one beneath it. */
function withoutCasts(ts: Compiler, node: Node): Node {
  const { ParenthesizedExpression, AsExpression, TypeAssertionExpression, NonNullExpression, SatisfiesExpression } =
    ts.SyntaxKind;
  const wrappers = [
    ParenthesizedExpression,
    AsExpression,
    TypeAssertionExpression,
    NonNullExpression,
    SatisfiesExpression,
  ];
  return wrappers.includes(node.kind) ? withoutCasts(ts, (node as TypeScript.AsExpression).expression) : node;
}

/** What a node returns or stores. */
function valueOf(ts: Compiler, node: Node): Node | undefined {
  if (ts.isReturnStatement(node)) return node.expression;
  if (ts.isVariableDeclaration(node)) return node.initializer;
  if (ts.isBindingElement(node)) return ts.isIdentifier(node.name) ? node.name : undefined;
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken ? node.right : undefined;
}

/** For `TypeOptions`: the plain values in the try blocks of a file that await. */
export function plainValuesIn(ts: Compiler, program: TypeScript.Program, file: string): Set<string> {
  const found = new Set<string>();
  const source = program.getSourceFile(file);
  const visit = (node: Node, isGuarded: boolean): void => {
    const value = isGuarded ? valueOf(ts, node) : undefined;
    const bare = value && withoutCasts(ts, value);
    if (bare && !ts.isAwaitExpression(bare) && isPlain(ts, program.getTypeChecker().getTypeAtLocation(bare)))
      found.add([bare.getStart(source), bare.end].join());
    const block = ts.isTryStatement(node) && node.catchClause ? node.tryBlock : undefined;
    ts.forEachChild(node, (child) =>
      visit(child, child === block ? child.getText(source).includes("await") : isGuarded && !ts.isFunctionLike(child)),
    );
  };
  if (source) visit(source, false);
  return found;
}
