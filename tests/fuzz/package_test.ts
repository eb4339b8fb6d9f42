// @canonxml/fuzz as a user gets it, in a folder outside the checkout.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../fuzz/deno.json" with { type: "json" };
import { inTemporaryFolder, outputOf, projectFile } from "../../scripts/tools.ts";

const PROGRAM = `
import fc from "fast-check";
import * as arbitraries from "@canonxml/fuzz";

for (const [name, make] of Object.entries(arbitraries)) console.log(name, fc.sample(make(), 50).length);
`;

Deno.test("the package passes JSR's dry run", () => {
  outputOf([Deno.execPath(), "publish", "--dry-run", "--allow-dirty"], projectFile("fuzz"));
});

Deno.test("the tarball installs under Node, with its command", () =>
  inTemporaryFolder((folder) => {
    const [source, user] = [join(folder, "source"), join(folder, "user")];
    cpSync(projectFile("fuzz/package.json"), join(source, "package.json"));
    outputOf([Deno.execPath(), "run", "-A", projectFile("fuzz/build.ts")], source);
    const tarball = outputOf(["npm", "pack", "--ignore-scripts", "--silent"], source).trim();
    assert.equal(tarball, `canonxml-fuzz-${manifest.version}.tgz`);

    mkdirSync(user);
    writeFileSync(join(user, "package.json"), '{ "type": "module" }');
    writeFileSync(join(user, "main.js"), PROGRAM);
    outputOf(["npm", "install", "--prefer-offline", "--no-audit", join(source, tarball)], user);
    assert.equal(outputOf(["node", "main.js"], user), "documents 50\nequivalentDocuments 50\nmalformedDocuments 50\n");

    const args = ["--target", "cat", "--algorithm", "exc-c14n", "--seed", "1"];
    const { status, stdout } = spawnSync(join(user, "node_modules/.bin/canonxml-fuzz"), args, {
      cwd: user,
      encoding: "utf8",
    });
    assert.match(stdout, /FAILED: a difference/);
    assert.equal(status, 1);
  }));
