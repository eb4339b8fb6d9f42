import { limitError, type Limits } from "./limits.ts";
import { charge } from "./meter.ts";

/** What each added thing costs beyond its bytes, so that an empty expansion is not free. */
export const ITEM_COST = 20;
/** The cause that the limit's message gives for all that entities add. */
export const EXPANSION = "entity expansion";
/** Memory is counted from this many times the threshold for bytes. */
const MEMORY_THRESHOLDS = 16;
/** A budget is for one pass, and a meter for many. At this rate, one pass meets the limit of its own budget first. */
const ADDED_BYTES_PER_WORK = 4;

/** Counts the bytes and work that a document causes beyond its own size, and holds them to the amplification limit. */
export class Budget {
  readonly limits: Limits;
  spent = 0;
  /** Tells how much of the document has been read. That must not depend on how it was cut into chunks. */
  document: { readonly bytesRead: number } = { bytesRead: 0 };
  externalBytes = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  get bytesRead(): number {
    return this.document.bytesRead + this.externalBytes;
  }

  spend(bytes: number, cause: string): void {
    this.foresee(bytes, cause);
    charge(bytes / ADDED_BYTES_PER_WORK);
    this.spent += bytes;
  }

  /** Fails now if spending this much would fail. */
  foresee(bytes: number, cause: string): void {
    if (this.spent + bytes > this.limits.amplificationThreshold) this.#checkRatio(this.spent + bytes, cause);
  }

  /** Objects take far more memory than their bytes cost, so what is kept of them is held to the same ratio. */
  hold(memory: number, cause: string): void {
    if (memory > MEMORY_THRESHOLDS * this.limits.amplificationThreshold) this.#checkRatio(memory, cause);
  }

  #checkRatio(bytes: number, cause: string): void {
    if (bytes > this.limits.amplification * this.bytesRead) {
      throw limitError(`The amplification of the input by ${cause}`, this.limits, "amplification");
    }
  }
}
