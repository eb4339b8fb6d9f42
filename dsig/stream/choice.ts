import type { ElementNode } from "../../tree/nodes.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { type ShapeError, shapeError } from "./shape.ts";

/** Carries an error of the caller's through the parser, which would give an XmlError a position of its own. */
export class CallbackFailure extends Error {}

/** Decides once for each Signature, in document order, whether it is the one to verify. */
export class Choice {
  /** The index of the Signature that has been chosen. */
  index: number | undefined;
  /** How many have been put to the choice. */
  judged = 0;
  /** The deepest level at which a Signature can still be chosen or passed over. The root's level is 1. */
  deepest = Infinity;
  readonly #options: VerifyOptions;

  constructor(options: VerifyOptions) {
    this.#options = options;
  }

  takes(signature: ElementNode, index: number, depth: number): boolean {
    if (index >= this.judged) {
      this.judged = index + 1;
      if (!this.#isWanted(signature, index)) return false;
      if (this.index !== undefined) throw secondSignature();
      this.index = index;
      if (!this.#options.signatures) this.deepest = depth;
    }
    return index === this.index;
  }

  #isWanted(signature: ElementNode, index: number): boolean {
    try {
      return !this.#options.signatures || this.#options.signatures(signature, index);
    } catch (cause) {
      throw new CallbackFailure("", { cause });
    }
  }
}

export function secondSignature(): ShapeError {
  return shapeError("there is a second Signature");
}
