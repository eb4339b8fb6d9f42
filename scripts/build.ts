// Builds the npm package into dist/. It runs from the project's root, under Deno, or under Node as `prepack`.
// npm installs from git without `prepack`, but with `postprepare`; a `prepare` script makes it warn about the tarball.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { writeCode } from "./package/code.ts";
import { writeDeclarations } from "./package/declarations.ts";

/** deno.json is the source of the version. npm needs a copy of it. */
function copyVersion(): void {
  const { version } = JSON.parse(readFileSync("deno.json", "utf8"));
  const manifest = readFileSync("package.json", "utf8");
  const updated = manifest.replace(/"version": ".*"/, `"version": "${version}"`);
  if (updated !== manifest) writeFileSync("package.json", updated);
}

rmSync("dist", { recursive: true, force: true });
copyVersion();
await writeCode();
writeDeclarations();
