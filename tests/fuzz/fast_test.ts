import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { failureOf, fromJson, shrink, toJson } from "../../fuzz/fast/failure.ts";
import { seedsIn } from "../../fuzz/fast/seeds.ts";
import { inTemporaryFolder, projectFile } from "../../scripts/tools.ts";
import { decode, encode } from "../support/expect.ts";
import { fuzz } from "./command.ts";

Deno.test("the fast mode runs the number of cases that it is asked for", () =>
  inTemporaryFolder((folder) => {
    const { status, stdout } = fuzz(
      folder,
      "--fast",
      "--seeds",
      projectFile("samples"),
      "--cases",
      "25,000",
      "--seed",
      "1",
    );
    assert.match(stdout, / [1-9]\d* from files\n[^]* 25,000 cases, .* \d,\d{3} accepted, .* 0 failed\n$/);
    assert.equal(status, 0);

    for (const seeds of [".", "missing"]) assert.equal(fuzz(folder, "--fast", "--seeds", seeds).status, 2);
  }));

Deno.test("a seed takes along the files of its folder, and no others", () =>
  inTemporaryFolder((folder) => {
    mkdirSync(join(folder, "seeds/deep"), { recursive: true });
    const files = {
      "seeds/deep/a.svg": '<!DOCTYPE a SYSTEM "../a.dtd"><a>&e;</a>',
      "seeds/a.dtd": '<!ENTITY e SYSTEM "../outside.ent">',
      "seeds/notes.txt": "no document",
      "outside.ent": "text",
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);

    assert.deepEqual(seedsIn(join(folder, "seeds")).map(({ files }) => [...files.keys()]), [["../a.dtd"]]);
  }));

Deno.test("a failure is shrunk, and survives being saved", () => {
  const bytes = encode('<?p?><r x="é"><b>text</b><bad/><!-- more --></r>');
  // Leaving out a part makes the routes agree, but on a form that is not its own.
  const failure = failureOf({
    bytes,
    files: new Map(),
    method: { include: [{ localName: "bad" }, { localName: "b" }] },
    cut: [9, 1],
    refusalRoute: "tree",
  });
  assert.match(failure.claim, /not its own form/);

  const { input } = shrink(failure);
  assert.match(decode(input.bytes), /^<r><b><\/b><bad\/><\/r>$|^<r><b\/><bad\/><\/r>$/);
  assert.deepEqual(fromJson(toJson(input)), input);
});
