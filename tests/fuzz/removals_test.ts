import assert from "node:assert/strict";
import fc from "fast-check";
import { formOf } from "../../fuzz/generators/forms.ts";
import { models } from "../../fuzz/generators/models.ts";
import { PLAIN, spell } from "../../fuzz/generators/spelling.ts";
import { removalsFrom } from "../../fuzz/target/removals.ts";
import { canonicalizeToString } from "../../mod.ts";

const METHOD = { algorithm: "c14n", comments: true } as const;
const TRACES = {
  "odd-uris": / xmlns(:[^=]+)?="[^"]*[^ -%'-~]/,
  "empty-bases": /xml:base="(|\.\.|\?q)"/,
  "long-names": /n{100}|u{100}/,
  "rare-characters": /[請\u2028\u{10000}-\u{10FFFF}]/u,
  "xml-attributes": / xml:/,
  "comments": /<!--/,
  "instructions": /<\?\w+[^]*\?>$/,
  "non-ascii": /\P{ASCII}/u,
  "namespaces": / xmlns[:=]/,
};

Deno.test("a removal leaves a sound document that lacks the feature", () => {
  const seen = new Set();
  for (const original of fc.sample(models, { seed: 1, numRuns: 150 })) {
    for (const { feature, model } of removalsFrom({ model: original, spelling: PLAIN })) {
      const form = formOf(model, METHOD);
      assert.equal(canonicalizeToString(spell(model, PLAIN).bytes, METHOD), form);
      assert.doesNotMatch(form, TRACES[feature]);
      seen.add(feature);
    }
  }
  assert.deepEqual(seen, new Set(Object.keys(TRACES)));
});
