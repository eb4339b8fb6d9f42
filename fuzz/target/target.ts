import { Buffer } from "node:buffer";
import type { Feature } from "../generators/features.ts";
import { formOf, type Method } from "../generators/forms.ts";
import { spell } from "../generators/spelling.ts";
import { FLOOD, NO_ANSWER, type Run, runProgram } from "./program.ts";
import { removalsFrom } from "./removals.ts";
import { type Case, shrink } from "./shrink.ts";

export interface Failure extends Case {
  readonly kind: "difference" | "crash" | "hang";
  readonly bytes: Uint8Array;
  readonly text: string;
  readonly expected: string;
  readonly run: Run;
}

const SHRINKING_MILLISECONDS = 60_000;

/** A program that is meant to turn a document into its canonical form. */
export class Target {
  readonly #command: string;
  readonly #method: Method;
  readonly #patience: number;
  #slowestAnswer = 0;

  constructor(command: string, method: Method, patience: number) {
    this.#command = command;
    this.#method = method;
    this.#patience = patience;
  }

  async test({ model, spelling }: Case, patience: number = this.#patience): Promise<Failure | undefined> {
    const { bytes, text } = spell(model, spelling);
    const expected = formOf(model, this.#method);
    const run = await runProgram(this.#command, bytes, patience);
    const failure = { model, spelling, bytes, text, expected, run };

    if (run.end === NO_ANSWER || run.end === FLOOD) return { ...failure, kind: "hang" };
    this.#slowestAnswer = Math.max(this.#slowestAnswer, run.milliseconds);
    if (run.end !== 0) return { ...failure, kind: "crash" };
    return Buffer.from(expected).equals(run.output) ? undefined : { ...failure, kind: "difference" };
  }

  /** Finds a small case that fails in the same way. */
  async shrink(failure: Failure): Promise<Failure> {
    // Waiting out every hang would leave time for few steps. The result is confirmed with full patience.
    const patience = failure.kind === "hang" ? Math.min(this.#patience, 200 + 3 * this.#slowestAnswer) : this.#patience;
    const verdicts = new Map<string, boolean>();
    const fails = async (candidate: Case): Promise<boolean> => {
      const key = spell(candidate.model, candidate.spelling).bytes.join();
      if (!verdicts.has(key)) verdicts.set(key, (await this.test(candidate, patience))?.kind === failure.kind);
      return verdicts.get(key)!;
    };

    const smallest = await this.test(await shrink(failure, fails, performance.now() + SHRINKING_MILLISECONDS));
    return smallest?.kind === failure.kind ? smallest : failure;
  }

  /** A feature without which the target gets this case right, if there is one. */
  async featureBehind(failure: Failure): Promise<Feature | undefined> {
    for (const removal of removalsFrom(failure)) {
      if (!await this.test(removal)) return removal.feature;
    }
  }
}
