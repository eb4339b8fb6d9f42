// The code of the npm package. Bundlers get ES modules, which they can shake. Node gets one CommonJS library, for
// `import` and `require` alike, so that a program which does both has one XmlError class and one kind of tree.
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { build, type BuildOptions } from "esbuild";
import { ENTRIES, fromEntry } from "./entries.ts";

const COMMAND = "dist/cli/main.js";
const COMMON: BuildOptions = { bundle: true, target: "es2022", external: ["node:*"], logLevel: "warning" };

export async function writeCode(): Promise<void> {
  const namesOf = await writeModules();
  await writeLibrary();

  for (const entry of ENTRIES) {
    const names = namesOf(entry);
    const library = fromEntry(entry, "library.cjs");
    const assignments = names.map((name) => `exports.${name} = library.${name};\n`).join("");
    writeFileSync(`dist/${entry}.cjs`, `const library = require("${library}").${keyOf(entry)};\n${assignments}`);
    writeFileSync(`dist/${entry}.node.js`, `export { ${names.join(", ")} } from "./mod.cjs";\n`);
  }
}

/**
 * The modules that an entry takes its functions from. As entry points they get chunks of their own, and a bundler drops
 * an unused chunk whole, where within a chunk it must keep any table that might have a side effect.
 */
function partsOf(entry: string): string[] {
  const specifiers = readFileSync(`${entry}.ts`, "utf8").match(/(?<=^export \{[^}]*\} from ")[^"]*(?=\.ts")/gm)!;
  return specifiers.map((specifier) => posix.join(entry, "..", specifier));
}

/** The entries share chunks. The result tells what each one exports. */
async function writeModules(): Promise<(entry: string) => string[]> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: [...new Set([...ENTRIES, "cli/main", ...ENTRIES.flatMap(partsOf)])].map((entry) => `${entry}.ts`),
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    splitting: true,
    // Chunks declare their constants with `var`, so a later bundler could not put in the numbers.
    minifySyntax: true,
    format: "esm",
    metafile: true,
    // Node 20 lacks it, and the package offers the command only as a program.
    define: { "import.meta.main": "true" },
  });

  writeFileSync(COMMAND, `#!/usr/bin/env node\n${readFileSync(COMMAND, "utf8")}`);
  chmodSync(COMMAND, 0o755);
  return (entry) => metafile.outputs[`dist/${entry}.js`].exports;
}

/** Each entry has a member of its own in the library, since two of them export a `warmUp`. */
function keyOf(entry: string): string {
  return entry.split("/")[0];
}

async function writeLibrary(): Promise<void> {
  await build({
    ...COMMON,
    stdin: {
      contents: ENTRIES.map((entry) => `export * as ${keyOf(entry)} from "./${entry}.ts";`).join("\n"),
      resolveDir: ".",
    },
    outfile: "dist/library.cjs",
    format: "cjs",
    banner: { js: '"use strict";' },
  });
}
