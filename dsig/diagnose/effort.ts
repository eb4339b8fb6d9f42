// Work is counted in bytes: one is about what `verify` does for one byte of a document.
import { ELEMENT, TAG_SIZE } from "../../tree/layout.ts";
import type { Parent } from "../../tree/nodes.ts";

/** A search may cost this many times what verifying the document does. */
const VERIFICATIONS = 50;
/** Any search may cost this much, about half a second, so that a small document gets every trial. */
const FLOOR = 100_000_000;
/** One call of WebCrypto takes about as long as this many bytes. */
const CALL_BYTES = 4096;

/** Making the object for one node, and looking at it. */
export const NODE_COST = 64;
/** Parsing or writing one node, beyond its bytes. */
export const PASS_COST = 12;
/** A declaration makes strings and changes the scope, and so costs as much as this many nodes. */
const DECLARATION_NODES = 4;

const counted = /* @__PURE__ */ new WeakMap<Parent, number>();

/** The nodes of a subtree with its attributes and declarations. In dense markup they cost far more than the bytes do. */
export function nodesIn(top: Parent): number {
  if (counted.has(top)) return counted.get(top)!;
  const { document: { tape }, order, last } = top;

  let nodes = last - order;
  for (let at = Math.max(order, 1); at <= last; at++) {
    if (tape.kindOf(at) !== ELEMENT) continue;
    const tag = tape.tagOf(at);
    nodes += (tape.lastAttributeOf(tag) - tag) / TAG_SIZE + DECLARATION_NODES * tape.labelAt(tag).declarations.length;
  }
  counted.set(top, nodes);
  return nodes;
}

/** The budget for all that is tried on one document. */
export class Effort {
  #spent = 0;
  #earned: number;
  /** Copies of a signature cost a sender nothing, and must not multiply the budget. */
  #admissible: number;

  constructor(documentBytes: number) {
    this.#earned = VERIFICATIONS * documentBytes;
    this.#admissible = 2 * documentBytes;
  }

  get #allowed(): number {
    return Math.max(FLOOR, this.#earned);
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
    const admitted = Math.min(bytes, this.#admissible);
    this.#admissible -= admitted;
    this.#earned += VERIFICATIONS * (admitted + CALL_BYTES);
  }

  spend(bytes: number, calls = 0): void {
    this.#spent += bytes + calls * CALL_BYTES;
  }
}
