// The types of the npm package: one file with what the entries export and what that mentions, and nothing internal.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";
import { ENTRIES, fromEntry } from "./entries.ts";

const OPTIONS: ts.CompilerOptions = {
  declaration: true,
  emitDeclarationOnly: true,
  allowImportingTsExtensions: true,
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  skipLibCheck: true,
  types: [],
};

export function writeDeclarations(): void {
  const program = programOf(emitDeclarations());
  const checker = program.getTypeChecker();
  const exported: ts.Symbol[] = [];

  for (const entry of ENTRIES) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(`${entry}.d.ts`)!)!;
    const symbols = checker.getExportsOfModule(module);
    const names = symbols.map(({ name }) => name).join(", ");
    const sources = symbols.map((symbol) => `${targetOf(symbol, checker).name} as ${symbol.name}`).join(", ");
    writeFileSync(`dist/${entry}.d.cts`, `export { ${sources} } from "${fromEntry(entry, "library.cjs")}";\n`);
    writeFileSync(`dist/${entry}.d.ts`, `export { ${names} } from "./mod.cjs";\n`);
    exported.push(...symbols);
  }

  const platform = readFileSync("scripts/package/platform.d.ts", "utf8");
  const statements = statementsBehind(exported, program);
  checkNamesDiffer(statements);
  writeFileSync("dist/library.d.cts", [platform, ...statements.map(portableText)].join("\n"));
}

/** Checks the types of the source, and returns the declarations of each module by path. */
function emitDeclarations(): Map<string, string> {
  const program = ts.createProgram(ENTRIES.map((entry) => `${entry}.ts`), OPTIONS);
  const files = new Map<string, string>();

  const { diagnostics } = program.emit(undefined, (path, text) => files.set(resolve(path), text));
  const problems = [...ts.getPreEmitDiagnostics(program), ...diagnostics];
  if (problems.length > 0) throw new Error(ts.formatDiagnostics(problems, ts.createCompilerHost({})));
  return files;
}

/** A program in which the declarations stand in for the source. */
function programOf(files: Map<string, string>): ts.Program {
  const host = ts.createCompilerHost(OPTIONS);
  host.readFile = (path) => files.get(resolve(path)) ?? ts.sys.readFile(path);
  host.fileExists = (path) => files.has(resolve(path)) || (!path.endsWith(".ts") && ts.sys.fileExists(path));
  return ts.createProgram(ENTRIES.map((entry) => `${entry}.d.ts`), OPTIONS, host);
}

/** The statements that declare these symbols, and in turn those that declare what they mention. */
function statementsBehind(symbols: ts.Symbol[], program: ts.Program): ts.Node[] {
  const checker = program.getTypeChecker();
  const statements = new Set<ts.Node>();

  function add(symbol: ts.Symbol): void {
    const { declarations = [] } = targetOf(symbol, checker);
    for (const declaration of declarations) {
      const statement = ts.findAncestor(declaration, ({ parent }) => parent && ts.isSourceFile(parent));
      if (statement && !program.isSourceFileDefaultLibrary(statement.getSourceFile())) statements.add(statement);
    }
  }

  function visit(node: ts.Node): void {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) add(symbol);
    node.forEachChild(visit);
  }

  symbols.forEach(add);
  for (const statement of statements) visit(statement);
  return [...statements];
}

function targetOf(symbol: ts.Symbol, checker: ts.TypeChecker): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** In one file, TypeScript would merge two declarations of a name in silence. */
function checkNamesDiffer(statements: ts.Node[]): void {
  const files = new Map<string, ts.SourceFile>();
  for (const statement of statements) {
    const name = ts.getNameOfDeclaration(statement as ts.DeclarationStatement)?.getText();
    if (name === undefined) continue;
    const file = statement.getSourceFile();
    if ((files.get(name) ?? file) !== file) throw new Error(`Two modules declare ${name}; rename one of them`);
    files.set(name, file);
  }
}

/** A statement with its doc comment, in words that TypeScript before 5.7 knows too. */
function portableText(statement: ts.Node): string {
  const text = statement.getSourceFile().text.slice(statement.getStart(undefined, true), statement.end);
  return text.replaceAll("Uint8Array<ArrayBuffer>", "OwnUint8Array");
}
