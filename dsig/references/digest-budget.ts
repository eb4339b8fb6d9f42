import { limitError } from "../../base/limits.ts";
import { type Meter, metered } from "../../base/meter.ts";
import type { SignatureLimits } from "../policy.ts";

/** Holds all that the signatures of a document have read, transformed and digested in proportion to the input. */
export class DigestBudget {
  bytesRead = 0;
  /** The bytes that were transformed or digested. */
  spent = 0;
  /** What it took to find them, which can be much where they are few. It is held to the same limit by itself. */
  #worked = 0;
  readonly #limits: SignatureLimits;

  constructor(limits: SignatureLimits) {
    this.#limits = limits;
  }

  spend(bytes: number): void {
    this.#check(this.spent += bytes, "bytes digested");
  }

  readonly work: Meter = (work) => this.#check(this.#worked += work, "work on signatures");

  /** Charges all that a synchronous step reads of any tree. The step cannot pass over the limit by catching its error. */
  meter<Result>(step: () => Result): Result {
    const result = metered(this.work, step);
    this.work(0);
    return result;
  }

  #check(total: number, what: string): void {
    const limits = this.#limits;
    if (total > limits.amplificationThreshold && total > limits.digestAmplification * this.bytesRead) {
      throw limitError(`The ratio of ${what} to bytes read`, limits, "digestAmplification");
    }
  }
}
