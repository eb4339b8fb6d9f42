// The fuzzer's documents, in UTF-8 and without a DTD. Their forms are written from their models, by no library.
import fc from "fast-check";
import { documents, type Feature, type GeneratedDocument } from "../../fuzz/mod.ts";

const SAMPLE = { seed: 1, numRuns: 1000 };

function sampleWithout(...features: Feature[]): GeneratedDocument[] {
  return fc.sample(documents({ without: ["dtd", "encodings", ...features] }), SAMPLE);
}

/** By the label of the table's row. */
export const GENERATED: Record<string, GeneratedDocument[]> = {
  "Right form of generated documents": sampleWithout(),
  "The same with ASCII and plain URIs": sampleWithout("non-ascii", "odd-uris"),
};
