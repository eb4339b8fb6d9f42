// Runs batches on a thread of its own, so that the campaign can use every core and can see a hang.
import { type Batch, runBatch } from "./batch.ts";

const scope = self as unknown as Worker;

scope.onmessage = async ({ data: { property, seed, runs } }: MessageEvent<Batch>) => {
  // libxml2-wasm awaits as it loads, and a message that came before this handler was set would be lost.
  const { PROPERTIES } = await import("../properties/mod.ts");
  scope.postMessage(await runBatch(PROPERTIES.find(({ name }) => name === property)!, seed, runs));
};
