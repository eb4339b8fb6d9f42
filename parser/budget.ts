import { limitError, type Limits } from "./limits.ts";

/** What each added thing costs beyond its bytes, so that an empty expansion is not free. */
export const ITEM_COST = 20;

/** Counts the bytes and work that a document causes beyond its own size, and holds them to the amplification limit. */
export class Budget {
  readonly limits: Limits;
  spent = 0;
  /** Bytes of the document read so far. It must not depend on how the input was cut into chunks. */
  documentBytes: () => number = () => 0;
  externalBytes = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  spend(bytes: number, cause: string): void {
    this.foresee(bytes, cause);
    this.spent += bytes;
  }

  /** Fails now if spending this much would fail. */
  foresee(bytes: number, cause: string): void {
    const total = this.spent + bytes;
    if (total <= this.limits.amplificationThreshold) return;
    if (total > this.limits.amplification * (this.documentBytes() + this.externalBytes)) {
      throw limitError(`The amplification of the input by ${cause}`, this.limits, "amplification");
    }
  }
}
