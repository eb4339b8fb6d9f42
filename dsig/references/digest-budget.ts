import { limitError } from "../../base/limits.ts";
import type { SignatureLimits } from "../policy.ts";

/** Holds all that the signatures of a document have transformed and digested in proportion to the input. */
export class DigestBudget {
  bytesRead = 0;
  spent = 0;
  readonly #limits: SignatureLimits;

  constructor(limits: SignatureLimits) {
    this.#limits = limits;
  }

  spend(bytes: number): void {
    const limits = this.#limits;
    this.spent += bytes;
    if (this.spent > Math.max(limits.amplificationThreshold, limits.digestAmplification * this.bytesRead)) {
      throw limitError("The ratio of bytes digested to bytes read", limits, "digestAmplification");
    }
  }
}
