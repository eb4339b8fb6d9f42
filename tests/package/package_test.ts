// The npm package as a user gets it, in a folder outside the checkout.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../../deno.json" with { type: "json" };
import { inTemporaryFolder, outputOf, projectFile, tool } from "../../scripts/tools.ts";

const PROGRAM = `
import { canonicalize, CanonicalizeStream, canonicalizeToString, parse, XmlError } from "@canonxml/c14n";
import { sign, verify } from "@canonxml/c14n/dsig";
import { select } from "@canonxml/c14n/xpath";

const tree = parse("<a><b/></a>"), hmacKey = new Uint8Array(32);
await crypto.subtle.digest("SHA-256", canonicalize(tree));
const [{ references }] = await verify(await sign("<a>1</a>", { hmacKey }), { hmacKey });
console.log(
  canonicalizeToString(tree, { nodes: select(tree, "//b") }),
  await new Response(new Blob(["<c/>"]).stream().pipeThrough(new CanonicalizeStream())).text(),
  await new Response(references[0].bytes).text(),
  await verify("<a/>", { hmacKey }).catch((error) => error instanceof XmlError),
  await Promise.resolve().then(() => select(tree, "(")).catch((error) => error instanceof XmlError),
);
`;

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

function checkInstalled(folder: string, specifier: string) {
  mkdirSync(folder);
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", noEmit: true, types: [] };
  const files = {
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "main.js": PROGRAM,
    "main.ts": PROGRAM,
    "a.xml": "<a/>",
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  outputOf(["npm", "install", specifier], folder);

  const installed = join(folder, "node_modules", manifest.name);
  assert.deepEqual(readdirSync(installed).sort(), ["LICENSE", "README.md", "dist", "package.json"]);
  assert.equal(JSON.parse(readFileSync(join(installed, "package.json"), "utf8")).dependencies, undefined);
  for (const runtime of ["node", tool("bun")]) {
    assert.equal(outputOf([runtime, "main.js"], folder), "<b></b> <c></c> <a>1</a> true true\n");
    assert.equal(outputOf([runtime, "node_modules/.bin/c14n", "a.xml"], folder), "<a></a>");
  }
  assert.equal(outputOf([join(folder, "node_modules/.bin/c14n"), "--version"]), `c14n ${manifest.version}\n`);
  assert.equal(outputOf([tool("typescript", "tsc")], folder), "");
}

Deno.test("the package installs and works", ({ step }) =>
  inTemporaryFolder(async (folder) => {
    const source = join(folder, "source");
    snapshot(source);
    await step("from git", () => checkInstalled(join(folder, "from-git"), `git+${pathToFileURL(source)}`));
    await step("from the tarball", () => {
      outputOf([Deno.execPath(), "task", "build"], source);
      const tarball = outputOf(["npm", "pack", "--ignore-scripts", "--silent"], source).trim();
      checkInstalled(join(folder, "from-tarball"), join(source, tarball));
    });
  }));
