// Builds the npm package into dist/. It runs from the project's root, under Deno, or under Node as `prepare`.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "esbuild";
import ts from "typescript";

const LIBRARY = ["mod.ts", "xpath/mod.ts", "dsig/mod.ts"];
const COMMAND = "dist/cli/main.js";

/** deno.json is the source of the version. npm needs a copy of it. */
function copyVersion(): void {
  const { version } = JSON.parse(readFileSync("deno.json", "utf8")), manifest = readFileSync("package.json", "utf8");
  const updated = manifest.replace(/"version": ".*"/, `"version": "${version}"`);
  if (updated !== manifest) writeFileSync("package.json", updated);
}

/** The entries share chunks, so that there is one XmlError class and one kind of tree. */
async function bundle(): Promise<void> {
  await build({
    entryPoints: [...LIBRARY, "cli/main.ts"],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    external: ["node:*"],
    // Node 20 lacks it, and the package offers the command only as a program.
    define: { "import.meta.main": "true" },
    logLevel: "warning",
  });
  writeFileSync(COMMAND, `#!/usr/bin/env node\n${readFileSync(COMMAND, "utf8")}`);
  chmodSync(COMMAND, 0o755);
}

function declare(): void {
  const program = ts.createProgram(LIBRARY, {
    declaration: true,
    emitDeclarationOnly: true,
    allowImportingTsExtensions: true,
    strict: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.NodeNext,
    types: [],
    rootDir: ".",
    outDir: "dist/types",
  });
  const { diagnostics } = program.emit(undefined, (path, text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text.replace(/(from "\.[^"]*)\.ts"/g, '$1.js"'));
  });
  const problems = [...ts.getPreEmitDiagnostics(program), ...diagnostics];
  if (problems.length > 0) throw new Error(ts.formatDiagnostics(problems, ts.createCompilerHost({})));
}

rmSync("dist", { recursive: true, force: true });
copyVersion();
await bundle();
declare();
