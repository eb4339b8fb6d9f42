import { type Batch, type BatchResult, LONGEST_BATCH_MILLISECONDS } from "./batch.ts";

const RUNS_PER_BATCH = 200;
const HANG_MILLISECONDS = 2 * LONGEST_BATCH_MILLISECONDS;

export interface Failure extends Batch {
  /** The shrunk input. A batch that hangs or crashes its thread has none, and is replayed whole. */
  readonly input?: unknown;
  readonly error: string;
}

/** Takes the properties in turn, one batch after another, on every core. */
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
  async run(seconds: number): Promise<void> {
    const end = performance.now() + 1000 * seconds, names = [...this.counts.keys()];
    const work = async (): Promise<void> => {
      let worker = startWorker();
      while ((performance.now() < end || this.#batches < names.length) && this.failures.length < names.length) {
        const number = this.#batches++, property = names[number % names.length];
        if (this.failures.some((failure) => failure.property === property)) continue;
        const batch = { property, seed: Math.imul(this.#seed, 1_000_003) + number | 0, runs: RUNS_PER_BATCH };
        await ask(worker, batch).then((result) => this.#record(batch, result), (error: Error) => {
          this.#record(batch, { counts: {}, failure: { input: undefined, error: error.message } });
          worker.terminate();
          worker = startWorker();
        });
      }
      worker.terminate();
    };
    await Promise.all(Array.from({ length: navigator.hardwareConcurrency }, work));
  }

  #record(batch: Batch, { counts, failure }: BatchResult): void {
    const totals = this.counts.get(batch.property)!;
    for (const [kind, count] of Object.entries(counts)) totals.set(kind, (totals.get(kind) ?? 0) + count);
    if (failure && !this.failures.some(({ property }) => property === batch.property)) {
      this.failures.push({ ...batch, ...failure });
    }
  }
}

function startWorker(): Worker {
  return new Worker(new URL("worker.ts", import.meta.url), { type: "module" });
}

function ask(worker: Worker, batch: Batch): Promise<BatchResult> {
  const { promise, resolve, reject } = Promise.withResolvers<BatchResult>();
  const watchdog = setTimeout(
    () => reject(new Error(`No answer in ${HANG_MILLISECONDS / 1000} s: a hang`)),
    HANG_MILLISECONDS,
  );
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = (event) => {
    event.preventDefault();
    reject(new Error(event.message));
  };
  worker.postMessage(batch);
  return promise.finally(() => clearTimeout(watchdog));
}
