// Builds the npm package into dist/ of the current folder: each module that JSR gets, as JavaScript and declarations.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import ts from "typescript";
import manifest from "./deno.json" with { type: "json" };

const COMMAND = "target/main.ts";
const compilerOptions = { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext };

const sourceOf = (path: string): URL => new URL(path, import.meta.url);

function modulesOf(entry: string): string[] {
  if (entry.includes(".")) return entry.endsWith(".ts") ? [entry] : [];
  return readdirSync(sourceOf(entry)).map((name) => `${entry}/${name}`);
}

function write(path: string, text: string, mode = 0o644): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text.replace(/(from "\.[^"]*)\.ts"/g, '$1.js"'), { mode });
}

function build(path: string): void {
  const source = readFileSync(sourceOf(path), "utf8");
  const stem = `dist/${path.replace(/\.ts$/, "")}`;
  const code = ts.transpileModule(source, { compilerOptions }).outputText;
  if (path === COMMAND) return write(`${stem}.js`, `#!/usr/bin/env node\n${code}`, 0o755);

  const { outputText, diagnostics = [] } = ts.transpileDeclaration(source, { compilerOptions, fileName: path });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  write(`${stem}.js`, code);
  write(`${stem}.d.ts`, outputText);
}

rmSync("dist", { recursive: true, force: true });
manifest.publish.include.flatMap(modulesOf).forEach(build);
write("dist/LICENSE", readFileSync(sourceOf("../LICENSE"), "utf8"));
