import { type Case, check, METHODS } from "./check.ts";
import { type Failure, failureOf, fromJson, shrink, toJson } from "./failure.ts";
import type { Mutator } from "./mutator.ts";
import { withStackTraces } from "./stack-traces.ts";

export interface Batch {
  readonly seed: number;
  readonly cases: number;
  /** Claims that have failed before, and need not be shrunk again. */
  readonly known: readonly string[];
  /** To return the last case without checking it. That recovers one on which a worker hung. */
  readonly recovers?: boolean;
}

export interface BatchResult {
  accepted: number;
  refused: number;
  failed: number;
  failures: Failure[];
}

/** Keeps the number of the case at hand in `position`, where another thread can see that it stands still. */
export function runBatch(mutator: Mutator, { seed, cases, known, recovers }: Batch, position: Int32Array): BatchResult {
  const result: BatchResult = { accepted: 0, refused: 0, failed: 0, failures: [] };
  const claims = new Set(known);
  const dice = mutator.restart(seed);

  for (let i = 0; i < cases; i++) {
    const { bytes, files } = mutator.next();
    const input: Case = {
      bytes,
      files,
      method: dice.pick(METHODS),
      cut: [dice.below(bytes.length + 1), dice.oneIn(4) ? 1 + dice.below(4) : 0],
      refusalRoute: dice.oneIn(2) ? "none" : dice.oneIn(4) ? "tree" : "stream",
    };
    if (recovers && i === cases - 1) {
      return {
        ...result,
        failed: result.failed + 1,
        failures: [{ claim: "A hang", error: "A hang", input: copyOf(input) }],
      };
    }

    Atomics.store(position, 0, i);
    try {
      if (check(input)) {
        result.accepted++;
        mutator.keep(input);
      } else result.refused++;
    } catch (error) {
      result.failed++;
      const failure = withStackTraces(() => failureOf(copyOf(input))) ??
        { claim: "A failure that depends on earlier calls", error: String(error), input: copyOf(input) };
      if (!claims.has(failure.claim)) result.failures.push(withStackTraces(() => shrink(failure)));
      claims.add(failure.claim);
    }
  }
  return result;
}

function copyOf(input: Case): Case {
  return fromJson(toJson(input));
}
