import assert from "node:assert/strict";
import { runBatch } from "../fuzz/campaign/batch.ts";
import { PROPERTIES } from "../fuzz/properties/mod.ts";

const SEED = 1;
const RUNS = 1000;

for (const property of PROPERTIES) {
  Deno.test(`the property ${property.name} holds`, async () => {
    const { counts, failure } = await runBatch(property, SEED, RUNS);
    assert(!failure, `${failure?.error}\nInput: ${JSON.stringify(failure?.input)}`);
    assert(counts[""] > 0, "no case took the ordinary course");

    if (!property.name.startsWith("libxml2")) return;
    const excused = RUNS - counts[""] - (counts["refused by both"] ?? 0);
    assert(excused < 0.03 * RUNS, `exceptions cover ${excused} cases`);
  });
}
