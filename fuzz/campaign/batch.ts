import fc from "fast-check";
import type { Property } from "../properties/property.ts";

export interface Batch {
  readonly property: string;
  readonly seed: number;
  readonly runs: number;
}

export interface BatchResult {
  /** How many cases of each kind held. "" stands for the ordinary ones. */
  readonly counts: Record<string, number>;
  readonly failure?: { readonly input: unknown; readonly error: string };
}

/** Shrinking ends after this long, with the smallest input that it has found. */
export const LONGEST_BATCH_MILLISECONDS = 40_000;

export async function runBatch({ inputs, check, cost }: Property, seed: number, runs: number): Promise<BatchResult> {
  const counts: Record<string, number> = {};
  let failed = false;
  const counted = fc.asyncProperty(inputs, async (input) => {
    try {
      const kind = await check(input) ?? "";
      if (!failed) counts[kind] = (counts[kind] ?? 0) + 1;
    } catch (error) {
      failed = true;
      throw error;
    }
  });
  const { counterexample, errorInstance: error } = await fc.check(counted, {
    seed,
    numRuns: Math.ceil(runs / cost),
    interruptAfterTimeLimit: LONGEST_BATCH_MILLISECONDS,
  });
  if (!counterexample) return { counts };
  return {
    counts,
    failure: { input: counterexample[0], error: error instanceof Error ? error.stack ?? error.message : String(error) },
  };
}
