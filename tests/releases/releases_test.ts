import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { projectFile } from "../../scripts/tools.ts";

const PROGRAMS = readdirSync(projectFile("tests/releases")).filter((name) => !name.endsWith("_test.ts"));

Deno.test("the program of each release still compiles", async () => {
  const args = ["check", ...PROGRAMS];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: projectFile("tests/releases") })
    .output();
  assert(success, new TextDecoder().decode(stderr));
});

for (const name of PROGRAMS) {
  Deno.test(`the program ${name} still runs`, async () => {
    await import(`./${name}`);
  });
}
