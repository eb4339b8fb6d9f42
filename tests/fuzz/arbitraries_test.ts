import assert from "node:assert/strict";
import fc from "fast-check";
import { FEATURES } from "../../fuzz/generators/features.ts";
import { documents, equivalentDocuments } from "../../fuzz/mod.ts";

const SAMPLE = { seed: 1, numRuns: 120 };

Deno.test("a feature is used, unless it is left out", () => {
  const traces = {
    "dtd": /<!DOCTYPE/,
    "encodings": /encoding="/,
    "namespaces": / xmlns:(?!xml\b)/,
    "comments": /<!--/,
    "instructions": /<\?(abc|Id)/,
    "cdata": /<!\[CDATA\[/,
    "non-ascii": /[^\0-~]/,
    "returns-in-entities": /<!ENTITY e\d+ "[^"]*&#13;/,
  };
  const all = fc.sample(documents(), SAMPLE);

  for (const [feature, trace] of Object.entries(traces)) {
    assert(all.some(({ text }) => trace.test(text)), feature);
    for (const { text } of fc.sample(documents({ without: [feature] }), SAMPLE)) assert.doesNotMatch(text, trace);
  }
  assert.throws(() => documents({ without: ["colours"] }), /"colours" is not one of the features/);
});

Deno.test("two spellings differ in their bytes and not in their forms, whatever is left out", () => {
  for (const without of [[], FEATURES]) {
    for (const [a, b] of fc.sample(equivalentDocuments({ without }), SAMPLE)) {
      assert.notDeepEqual(a.bytes, b.bytes);
      assert.deepEqual(a.formsWithComments, b.formsWithComments);
    }
  }
});
