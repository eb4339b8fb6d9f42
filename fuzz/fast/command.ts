// The mode that mutates and splices bytes.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { ask, startWorker } from "../campaign/thread.ts";
import {
  batchSeed,
  extentOf,
  FAILED,
  figure,
  HELD,
  PROGRESS_MILLISECONDS,
  saveFailure,
  secondsSince,
  seedOf,
  TEXT,
  wholeNumber,
} from "../command-line.ts";
import type { Batch, BatchResult } from "./batch.ts";
import { type Failure, failureOf, fromJson, toJson } from "./failure.ts";
import { generatedSeeds, type Seed, seedsIn } from "./seeds.ts";

const OPTIONS = {
  fast: { type: "boolean" },
  seeds: { type: "string", multiple: true },
  cases: TEXT,
  seconds: TEXT,
  seed: TEXT,
  workers: TEXT,
  replay: TEXT,
} as const;

const CASES_PER_BATCH = 20_000;
/** Longer than shrinking may take. */
const HANG_MILLISECONDS = 30_000;
const MOST_FAILURES = 20;

export async function fuzzFast(args: string[]): Promise<number> {
  const { values: flags } = parseArgs({ args, options: OPTIONS });
  if (flags.replay) return replay(flags.replay);

  const workers = wholeNumber("workers", flags.workers, 1) ?? navigator.hardwareConcurrency;
  const extent = extentOf(flags);
  const seed = seedOf(flags.seed);
  const found = (flags.seeds ?? []).flatMap(seedsIn);
  const generated = generatedSeeds(seed);
  console.log(
    `Seed ${seed}, ${workers} workers, ${figure(generated.length)} generated documents and ${
      figure(found.length)
    } from files`,
  );

  const run = new FastRun([...generated, ...found], seed, extent);
  const progress = setInterval(() => console.log(run.summary()), PROGRESS_MILLISECONDS);
  await Promise.all(Array.from({ length: workers }, () => run.work())).finally(() => clearInterval(progress));

  console.log(run.summary());
  return run.claims.length === 0 ? HELD : FAILED;
}

function replay(path: string): number {
  const failure = failureOf(fromJson(readFileSync(path, "utf8")));
  console.log(failure?.error ?? "All holds for this input");
  return failure ? FAILED : HELD;
}

/** Hands out batches. A run goes on after a failure, and reports each claim that fails once, as soon as it does. */
class FastRun {
  readonly claims: string[] = [];
  readonly #seeds: Seed[];
  readonly #seed: number;
  readonly #extent: { cases: number; seconds: number };
  readonly #start = performance.now();
  readonly #counts = { accepted: 0, refused: 0, failed: 0 };
  #batches = 0;
  #hasHung = false;

  constructor(seeds: Seed[], seed: number, extent: { cases: number; seconds: number }) {
    this.#seeds = seeds;
    this.#seed = seed;
    this.#extent = extent;
  }

  async work(): Promise<void> {
    const position = new Int32Array(new SharedArrayBuffer(4));
    let worker = this.#newWorker(position);
    const run = (batch: Batch): Promise<BatchResult> =>
      ask(worker, batch, HANG_MILLISECONDS, () => Atomics.load(position, 0));

    for (let batch = this.#nextBatch(); batch; batch = this.#nextBatch()) {
      const result = await run(batch).catch(() => {
        this.#hasHung = true;
        worker.terminate();
        worker = this.#newWorker(position);
        return run({ ...batch, cases: Atomics.load(position, 0) + 1, recovers: true });
      });
      this.#record(result);
    }
    worker.terminate();
  }

  summary(): string {
    const { accepted, refused, failed } = this.#counts;
    const cases = accepted + refused + failed;
    const seconds = secondsSince(this.#start);
    return `${figure(seconds)} s: ${figure(cases)} cases, ${figure(cases / seconds)} a second; ` +
      `${figure(accepted)} accepted, ${figure(refused)} refused, ${figure(failed)} failed`;
  }

  #newWorker(position: Int32Array): Worker {
    const worker = startWorker(new URL("worker.ts", import.meta.url));
    worker.postMessage({ seeds: this.#seeds, position });
    return worker;
  }

  #nextBatch(): Batch | undefined {
    const cases = Math.min(CASES_PER_BATCH, this.#extent.cases - this.#batches * CASES_PER_BATCH);
    const isOver = cases <= 0 || secondsSince(this.#start) >= this.#extent.seconds;
    if (isOver || this.#hasHung || this.claims.length >= MOST_FAILURES) return undefined;
    return { seed: batchSeed(this.#seed, this.#batches++), cases, known: this.claims };
  }

  #record({ accepted, refused, failed, failures }: BatchResult): void {
    this.#counts.accepted += accepted;
    this.#counts.refused += refused;
    this.#counts.failed += failed;
    for (const failure of failures) if (!this.claims.includes(failure.claim)) this.#report(failure);
  }

  #report({ claim, error, input }: Failure): void {
    const name = `fast-${this.#seed}-${this.claims.push(claim)}`;
    const json = toJson(input);
    saveFailure(`${name}.xml`, input.bytes);
    console.log(
      `\nFAILED: ${error}\n${json.slice(0, 2000)}\nReplay: deno task fuzz --fast --replay ${
        saveFailure(`${name}.json`, json)
      }\n`,
    );
  }
}
