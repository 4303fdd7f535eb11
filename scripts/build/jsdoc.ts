// Turns TypeScript into JavaScript that has the same types in JSDoc, for the syntax that the runtime uses.
import ts from "typescript";

type Signature = ts.FunctionDeclaration | ts.FunctionExpression | ts.ConstructorDeclaration | ts.ArrowFunction;

const oneLine = (node: ts.Node): string => node.getText().replace(/\s*\n\s*/g, " ");

function isSignature(node: ts.Node): node is Signature {
  return (
    ts.isFunctionDeclaration(node) ||
    ts.isFunctionExpression(node) ||
    ts.isConstructorDeclaration(node) ||
    ts.isArrowFunction(node)
  );
}

function docComment(lines: readonly string[]): string {
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */\n`).join("");
  return `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */\n`;
}

function description(node: ts.Node): string[] {
  return ts
    .getJSDocCommentsAndTags(node)
    .filter((doc) => doc.parent === node)
    .flatMap((doc) => ts.getTextOfJSDocComment(doc.comment)?.split("\n") ?? []);
}

function templateTags(node: Signature | ts.TypeAliasDeclaration): string[] {
  return (node.typeParameters ?? []).map(({ name, constraint, default: fallback }) => {
    const bound = constraint ? `{${oneLine(constraint)}} ` : "";
    return `@template ${bound}${fallback ? `[${name.text}=${oneLine(fallback)}]` : name.text}`;
  });
}

function parameterTag({ name, type, questionToken }: ts.ParameterDeclaration): string[] {
  if (!type) return [];
  if (name.getText() === "this") return [`@this {${oneLine(type)}}`];
  return [`@param {${oneLine(type)}} ${questionToken ? `[${name.getText()}]` : name.getText()}`];
}

function signatureDoc(node: Signature): string {
  const returns = node.type ? [`@returns {${oneLine(node.type)}}`] : [];
  const overload = node.body ? [] : ["@overload"];
  const parameters = node.parameters.flatMap(parameterTag);
  return docComment([...description(node), ...templateTags(node), ...overload, ...parameters, ...returns]);
}

function printSignature(node: Signature): string {
  if (!node.body) return signatureDoc(node).trimEnd();
  const parameters = node.parameters
    .filter(({ name }) => name.getText() !== "this")
    .map(({ dotDotDotToken, name, initializer }) =>
      [dotDotDotToken ? "..." : "", name.getText(), initializer ? ` = ${print(initializer)}` : ""].join(""),
    );
  const headEnd = (node.typeParameters ?? node.parameters).pos - 1;
  const head = node.getSourceFile().text.slice(node.getStart(), headEnd);
  const code = `${head}(${parameters.join(", ")}) ${ts.isArrowFunction(node) ? "=> " : ""}${print(node.body)}`;
  // A line break after `return` would end the statement.
  return ts.isExpression(node) ? `(${signatureDoc(node)}${code})` : signatureDoc(node) + code;
}

function printTypeAlias(node: ts.TypeAliasDeclaration): string {
  const typedef = `@typedef {${node.type.getText()}} ${node.name.text}`.split("\n");
  return docComment([...description(node), ...templateTags(node), ...typedef]).trimEnd();
}

/** JavaScript cannot pass type arguments, so the call is cast to the type that they would give it. */
function printGenericCall(call: ts.CallExpression, typeArguments: readonly ts.TypeNode[]): string {
  const code = `${print(call.expression)}(${call.arguments.map(print).join(", ")})`;
  const callee = call
    .getSourceFile()
    .statements.filter(ts.isFunctionDeclaration)
    .find(({ name }) => name?.text === call.expression.getText());
  if (!callee?.type) return code;
  const given = new Map(callee.typeParameters?.map(({ name }, index) => [name.text, typeArguments[index]?.getText()]));
  return `/** @type {${oneLine(callee.type).replace(/\w+/g, (word) => given.get(word) ?? word)}} */ (${code})`;
}

function isAmbient(node: ts.Node): boolean {
  return ts.isVariableStatement(node) && node.modifiers?.[0]?.kind === ts.SyntaxKind.DeclareKeyword;
}

/** These take their doc comment with them, to merge it with the tags or to drop it. */
function startOf(node: ts.Node): number {
  return node.getStart(undefined, isSignature(node) || ts.isTypeAliasDeclaration(node) || isAmbient(node));
}

function printChildren(node: ts.Node): string {
  const { text } = node.getSourceFile();
  let output = "";
  let offset = ts.isSourceFile(node) ? 0 : node.getStart();
  node.forEachChild((child) => {
    output += text.slice(offset, startOf(child)) + print(child);
    offset = child.end;
  });
  return output + text.slice(offset, node.end);
}

function print(node: ts.Node): string {
  if (isAmbient(node)) return "";
  if (isSignature(node)) return printSignature(node);
  if (ts.isTypeAliasDeclaration(node)) return printTypeAlias(node);
  if (ts.isAsExpression(node)) return `/** @type {${oneLine(node.type)}} */ (${print(node.expression)})`;
  if (ts.isCallExpression(node) && node.typeArguments) return printGenericCall(node, node.typeArguments);
  if (ts.isVariableStatement(node)) {
    const type = node.declarationList.declarations[0]?.type;
    return docComment(type ? [`@type {${oneLine(type)}}`] : []) + printChildren(node);
  }
  if (ts.isVariableDeclaration(node) && node.type) {
    return node.name.getText() + (node.initializer ? ` = ${print(node.initializer)}` : "");
  }
  return printChildren(node);
}

/** Any other TypeScript syntax stays in the output. */
export function withJsDocTypes(source: string): string {
  return print(ts.createSourceFile("runtime.ts", source, ts.ScriptTarget.Latest, true));
}
