import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { projectFile } from "../../scripts/tools.ts";

Deno.test("the playground uses only the public API", () => {
  const names = readdirSync(projectFile("playground"), { recursive: true, encoding: "utf8" });
  const paths = names.filter((name) => name.endsWith(".ts")).map((name) => `playground/${name.replaceAll("\\", "/")}`);
  const targets = paths.flatMap((path) => {
    const imports = readFileSync(projectFile(path), "utf8").matchAll(/^(?:import .*|}) from "(\.[^"]+)";$/gm);
    return Array.from(imports, ([, specifier]) => posix.join(path, "..", specifier));
  });

  const ofLibrary = new Set(targets.filter((target) => !/^(playground|scripts)\//.test(target)));
  assert.deepEqual([...ofLibrary].sort(), ["dsig/mod.ts", "mod.ts", "xpath/mod.ts"]);
});
