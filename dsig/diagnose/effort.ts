// Work is counted in bytes: one is about what `verify` does for one byte of a document.

/** A search may cost this many times what verifying the document does. */
const VERIFICATIONS = 50;
/** Any search may cost this much more, about half a second, so that a small document gets every trial. */
const FLOOR = 100_000_000;
/** One call of WebCrypto takes about as long as this many bytes. */
const CALL_BYTES = 4096;

/** Making the object for one node, and looking at it. */
export const NODE_COST = 64;

/** The budget for all that is tried on one document. */
export class Effort {
  #spent = 0;
  #allowed: number;
  /** Copies of a signature cost a sender nothing, and must not multiply the budget. */
  #admissible: number;

  constructor(documentBytes: number) {
    this.#allowed = FLOOR + VERIFICATIONS * documentBytes;
    this.#admissible = 2 * documentBytes;
  }

  get isSpent(): boolean {
    return this.#spent >= this.#allowed;
  }

  get isHalfSpent(): boolean {
    return 2 * this.#spent >= this.#allowed;
  }

  /** Lets the budget grow with something that `verify` digests. */
  admit(bytes: number, isOutside = false): void {
    if (isOutside) this.#admissible += bytes;
    const counted = Math.min(bytes, this.#admissible);
    this.#admissible -= counted;
    this.#allowed += VERIFICATIONS * (counted + CALL_BYTES);
  }

  spend(bytes: number, calls = 0): void {
    this.#spent += bytes + calls * CALL_BYTES;
  }
}
