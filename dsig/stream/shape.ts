// The one shape of signature that can be verified as its document passes by.
import { XmlError } from "../../base/error.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { DSIG } from "../../keys/algorithms.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { type Target, targetOf } from "../references/uris.ts";
import type { Reference } from "../syntax/reference.ts";
import type { SignedInfo } from "../syntax/signature.ts";
import type { VerifyOptions } from "../verify/options.ts";

/** The document may be sound, but only `verify` can tell. */
export class ShapeError extends XmlError {}

export function shapeError(found: string): ShapeError {
  const shape = "one Signature, a child of the root, with one reference that covers the root";
  return new ShapeError("signature", `verifyStream takes ${shape}, but ${found}; use verify for this document`);
}

/** What the one reference covers, and how that is written. */
export interface Coverage {
  readonly reference: Reference;
  readonly target: Target;
  readonly method: CanonicalizeOptions;
}

export function coverageOf({ references }: SignedInfo, options: VerifyOptions): Coverage {
  if (references.length > 1) throw shapeError(`the signature has ${references.length} references`);
  const [reference] = references;
  const target = targetOf(reference.uri, options);
  if (!target) throw shapeError("the reference names neither the document nor an ID");
  if (options.manifests && reference.type === `${DSIG}Manifest`) {
    throw shapeError("the reference is to a Manifest");
  }

  const [first, second = { kind: "canonicalize", options: {} }, third] = reference.transforms;
  if (first?.kind !== "enveloped" || second.kind !== "canonicalize" || third) {
    throw shapeError("the transforms are not the enveloped one and at most one C14N method");
  }
  return { reference, target, method: second.options };
}

/** Decides once for each Signature, in document order, whether it is the one to verify. */
export class Choice {
  /** The index of the Signature that has been chosen. */
  index: number | undefined;
  /** How many have been put to the choice. */
  judged = 0;
  readonly #options: VerifyOptions;

  constructor(options: VerifyOptions) {
    this.#options = options;
  }

  takes(signature: ElementNode, index: number): boolean {
    if (index >= this.judged) {
      this.judged = index + 1;
      if (this.#options.signatures && !this.#options.signatures(signature, index)) return false;
      if (this.index !== undefined) throw shapeError("there is a second Signature");
      this.index = index;
    }
    return index === this.index;
  }
}
