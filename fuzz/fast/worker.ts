// Takes the seeds as its first message, and then runs one batch for each further one.
import { type Batch, runBatch } from "./batch.ts";
import { Mutator } from "./mutator.ts";
import type { Seed } from "./seeds.ts";
import { stopStackTraces } from "./stack-traces.ts";

const scope = self as unknown as Worker;

stopStackTraces();

scope.onmessage = ({ data: { seeds, position } }: MessageEvent<{ seeds: Seed[]; position: Int32Array }>) => {
  const mutator = new Mutator(seeds);
  scope.onmessage = ({ data }: MessageEvent<Batch>) => scope.postMessage(runBatch(mutator, data, position));
};
