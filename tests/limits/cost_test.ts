import assert from "node:assert/strict";
import { outputOf, projectFile } from "../../scripts/tools.ts";

function probe(what: string) {
  const flags = "--v8-flags=--max-old-space-size=512,--expose-gc";
  return JSON.parse(outputOf([Deno.execPath(), "run", "-A", flags, projectFile("tests/limits/probe.ts"), what]));
}

Deno.test("ten times the size is about ten times the work", () => {
  // A sort adds a logarithm, and a cut token is read again up to three times. A square would give 100.
  const ratios = Object.entries<number>(probe("work"));
  assert(ratios.length > 30);
  assert.deepEqual(ratios.filter(([, ratio]) => !(ratio > 3 && ratio < 20)), []);
});

Deno.test("what is past a limit is refused within a heap of 512 MB", () => {
  const codes = Object.entries(probe("refusals"));
  assert(codes.length > 40);
  assert.deepEqual(codes.filter(([, code]) => code !== "limit"), []);
});

Deno.test("a stream's memory does not grow with the number of distinct names", () => {
  const growth = probe("retained");
  assert(growth < 1_000_000, `it grew by ${growth} bytes`);
});
