// The npm package as a user gets it, in a folder outside the checkout.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import manifest from "../../deno.json" with { type: "json" };
import { bundle } from "../../scripts/bundle.ts";
import { inTemporaryFolder, outputOf, projectFile, tool } from "../../scripts/tools.ts";
import { brokenLinks } from "../support/links.ts";
import { checkCeiling, IMPORTS } from "./ceilings.ts";
import { BARE, IMPORTING, JEST_TEST, MIXING, OUTPUT, REQUIRED, REQUIRING } from "./programs.ts";

const NODE_TYPES = "@types/node@20.19.43";
const README = readFileSync(projectFile("README.md"), "utf8");
const README_EXAMPLES = README.match(/(?<=```[jt]s\n)[^]*?(?=^```)/gm)!;

const FILES = {
  "package.json": "{}",
  "importing.mjs": IMPORTING,
  "requiring.cjs": REQUIRING,
  "mixing.mjs": MIXING,
  "required.cjs": REQUIRED,
  "use.test.js": JEST_TEST,
  "module.mts": IMPORTING,
  "common.ts": IMPORTING,
  "bare.ts": BARE,
  "a.xml": "<a/>",
  ...Object.fromEntries(README_EXAMPLES.map((code, index) => [`readme-${index}.mjs`, code])),
};

/** A repository with the files as they are now, committed or not. */
function snapshot(folder: string) {
  const paths = outputOf(["git", "ls-files", "--cached", "--others", "--exclude-standard"], projectFile("")).trim()
    .split("\n");
  for (const path of paths.filter((path) => existsSync(projectFile(path)))) {
    cpSync(projectFile(path), join(folder, path));
  }
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"];
  for (const args of [["init", "-q"], ["add", "."], ["commit", "-qm", "Snapshot"]]) outputOf([...git, ...args], folder);
}

function writeProject(folder: string, more: Record<string, string> = {}) {
  mkdirSync(folder);
  for (const [name, content] of Object.entries({ ...FILES, ...more })) writeFileSync(join(folder, name), content);
}

function install(folder: string, ...specifiers: string[]) {
  writeProject(folder);
  outputOf(["npm", "install", "--no-audit", ...specifiers], folder);

  const installed = join(folder, "node_modules", manifest.name);
  assert.deepEqual(readdirSync(installed).sort(), [
    "LICENSE",
    "README.md",
    "dist",
    "docs",
    "examples",
    "package.json",
    "samples",
  ]);
  const pages = readdirSync(installed, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md"));
  assert.deepEqual(pages.flatMap((page) => brokenLinks(join(installed, page))), []);
  assert.equal(
    outputOf(["node", "-p", `require("${manifest.name}/package.json").dependencies`], folder),
    "undefined\n",
  );
  assert.equal(outputOf([join(folder, "node_modules/.bin/c14n"), "--version"]), `c14n ${manifest.version}\n`);
}

function checkPrograms(runtime: string, folder: string) {
  for (const program of ["importing.mjs", "requiring.cjs", "mixing.mjs"]) {
    assert.equal(outputOf([runtime, program], folder), `${OUTPUT}\n`, program);
  }
  assert.equal(outputOf([runtime, "node_modules/.bin/c14n", "a.xml"], folder), "<a></a>");
}

function readmeOutputs(command: string[], folder: string) {
  return README_EXAMPLES.map((_, index) => outputOf([...command, `readme-${index}.mjs`], folder));
}

function checkTypes(folder: string) {
  const compile = (tsc: string, types: string[], flags: string, ...files: string[]) => {
    const compilerOptions = { strict: true, skipDefaultLibCheck: true, types, outDir: "out" };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
    assert.equal(outputOf([tsc, ...flags.split(" ")], folder), "");
  };
  const tsc = tool("typescript", "tsc");

  compile(tsc, [], "--module node16", "module.mts", "common.ts");
  compile(tsc, [], "--module preserve --lib es2022", "bare.ts");
  compile(tool("oldestTypescript", "tsc"), [], "--module commonjs --lib es5", "bare.ts");
  compile(tsc, ["node"], "--module commonjs --moduleResolution node10 --target es2022 --lib es2022", "common.ts");
  assert.equal(outputOf(["node", "out/common.js"], folder), `${OUTPUT}\n`);
}

async function checkBundlers(folder: string) {
  for (const each of IMPORTS) {
    await checkCeiling(each, join(folder, "node_modules", manifest.name, `dist/${each.entry}.js`));
  }

  const sizeOf = async (from: string, options = {}) =>
    gzipSync(await bundle(`export { canonicalize } from ${JSON.stringify(from)};`, { minify: true, ...options }))
      .length;
  const fromSource = await sizeOf("./mod.ts");

  writeFileSync(join(folder, "entry.mjs"), `export * from "${manifest.name}";`);
  for (
    const target of [{ platform: "browser" }, { platform: "node" }, { conditions: ["workerd", "browser"] }] as const
  ) {
    assert(await sizeOf(join(folder, "entry.mjs"), target) < 1.05 * fromSource, JSON.stringify(target));

    writeFileSync(
      join(folder, "bundled.mjs"),
      await bundle(`import ${JSON.stringify(`${folder}/mixing.mjs`)};`, target),
    );
    assert.equal(outputOf(["node", "bundled.mjs"], folder), `${OUTPUT}\n`);
  }
}

Deno.test("the package", ({ step }) =>
  inTemporaryFolder(async (folder) => {
    const source = join(folder, "c14n");
    const project = join(folder, "from-tarball");
    snapshot(source);

    await step("installs from git", () => {
      install(join(folder, "from-git"), `git+${pathToFileURL(source)}`);
      checkPrograms("node", join(folder, "from-git"));
    });

    outputOf([Deno.execPath(), "task", "build"], source);
    const tarball = join(source, outputOf(["npm", "pack", "--ignore-scripts", "--silent"], source).trim());
    install(project, tarball, NODE_TYPES);

    await step("passes publint", () => void outputOf([tool("publint"), "--strict", tarball]));
    await step("passes @arethetypeswrong/cli", () => void outputOf([tool("attw"), tarball]));
    await step("works in Jest with its defaults", () => void outputOf([tool("jest")], project));
    await step("has types for each kind of project", () => checkTypes(project));
    await step("lets a bundler keep only what is used, and that once", () => checkBundlers(project));

    writeProject(join(folder, "deno"), { "deno.json": /(?<=```json\n)[^`]*/.exec(README)![0] });
    const fromClone = readmeOutputs([Deno.execPath(), "run"], join(folder, "deno"));
    assert.match(fromClone.join(""), /Tea &amp; cake/);

    const runtimes = { "Node": "node", "Node 20.0": tool("oldestNode", "node"), "Bun": tool("bun") };
    for (const [name, runtime] of Object.entries(runtimes)) {
      await step(`works on ${name}, with the README's examples as pasted`, () => {
        checkPrograms(runtime, project);
        assert.deepEqual(readmeOutputs([runtime], project), fromClone);
      });
    }
  }));
