import { batchSeed } from "../command-line.ts";
import { type Batch, type BatchResult, LONGEST_BATCH_MILLISECONDS } from "./batch.ts";
import { ask, startWorker } from "./thread.ts";

const WORKER = new URL("worker.ts", import.meta.url);
const RUNS_PER_BATCH = 200;
const HANG_MILLISECONDS = 2 * LONGEST_BATCH_MILLISECONDS;

export interface Failure extends Batch {
  /** The shrunk input. A batch that hangs or crashes its thread has none, and is replayed whole. */
  readonly input?: unknown;
  readonly error: string;
}

/** Takes the properties in turn, one batch after another, on each worker. */
export class Campaign {
  readonly counts: Map<string, Map<string, number>>;
  readonly failures: Failure[] = [];
  readonly #seed: number;
  #batches = 0;

  constructor(properties: readonly string[], seed: number) {
    this.counts = new Map(properties.map((name) => [name, new Map()]));
    this.#seed = seed;
  }

  /** Every property gets at least one batch. One that has failed gets no more. */
  async run(seconds: number, workers: number): Promise<void> {
    const end = performance.now() + 1000 * seconds;
    const names = [...this.counts.keys()];
    const work = async (): Promise<void> => {
      let worker = startWorker(WORKER);
      while ((performance.now() < end || this.#batches < names.length) && this.failures.length < names.length) {
        const number = this.#batches++;
        const property = names[number % names.length];
        if (this.failures.some((failure) => failure.property === property)) continue;
        const batch = { property, seed: batchSeed(this.#seed, number), runs: RUNS_PER_BATCH };
        await ask<BatchResult>(worker, batch, HANG_MILLISECONDS).then(
          (result) => this.#record(batch, result),
          (error: Error) => {
            this.#record(batch, { counts: {}, failure: { input: undefined, error: error.message } });
            worker.terminate();
            worker = startWorker(WORKER);
          },
        );
      }
      worker.terminate();
    };
    await Promise.all(Array.from({ length: workers }, work));
  }

  #record(batch: Batch, { counts, failure }: BatchResult): void {
    const totals = this.counts.get(batch.property)!;
    for (const [kind, count] of Object.entries(counts)) totals.set(kind, (totals.get(kind) ?? 0) + count);
    if (failure && !this.failures.some(({ property }) => property === batch.property)) {
      this.failures.push({ ...batch, ...failure });
    }
  }
}
