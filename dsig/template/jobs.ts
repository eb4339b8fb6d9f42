// How the value of each blank is made, and which other values it waits for.
import { quote, XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { isOutside, isXPointer } from "../references/uris.ts";
import { readCanonicalizationMethod } from "../syntax/canonicalization-method.ts";
import { readSignatureMethod } from "../syntax/crypto-methods.ts";
import { readReference, type Reference, type TransformStep } from "../syntax/reference.ts";
import { partsOfSignature } from "../syntax/signature.ts";
import type { Blank } from "./blanks.ts";
import type { Signer } from "./signer.ts";
import type { Occurrence, StandIns } from "./stand-ins.ts";

export interface Job {
  /** Undefined for a SignatureValue. */
  readonly reference?: Reference;
  readonly input: Octets;
  /** The other blanks that the input covers. */
  readonly needs: readonly Occurrence[];
  /** The blanks that went into a transform of the caller's. It may have dropped them, or changed them past knowing. */
  readonly mayNeed: readonly Occurrence[];
  make(input: Octets): Promise<Uint8Array>;
}

/** A template with a stand-in for each value. */
export interface Draft {
  readonly processor: ReferenceProcessor;
  readonly standIns: StandIns;
}

export async function digestJob({ element, signature }: Blank, draft: Draft): Promise<Job> {
  const { processor, standIns } = draft;
  const reference = readReference(element.parent as ElementNode, processor.policy);
  const input = await processor.bytesOf(reference, signature);
  const bytesAfter = (steps: number): Promise<Octets> =>
    processor.bytesOf({ ...reference, transforms: reference.transforms.slice(0, steps) }, signature);

  // The nodes that were selected may have become other bytes since, by base64 or by the caller's transform.
  const firstOwn = reference.transforms.findIndex(({ kind }) => kind === "own");
  const selectingSteps = reference.transforms.findLastIndex(isXPath) + 1;
  const mayBeEmpty = hasXPath(reference) && (input.length === 0 || firstOwn >= 0);
  if (mayBeEmpty && (await bytesAfter(selectingSteps)).length === 0) {
    throw new XmlError("selection", `The XPath of the reference ${quote(reference.uri ?? "")} selects nothing to sign`);
  }

  const mayBeRaw = reference.transforms.some(({ kind }) => kind === "base64");
  const mayHide = firstOwn >= 0 && !isOutside(reference.uri);
  return {
    reference,
    input,
    needs: standIns.findIn(input, mayBeRaw),
    mayNeed: mayHide ? standIns.findIn(await bytesAfter(firstOwn), mayBeRaw) : [],
    make: (bytes) => processor.policy.digest(reference.hash, bytes),
  };
}

export async function signatureJob({ signature }: Blank, { processor, standIns }: Draft, signer: Signer): Promise<Job> {
  const { policy } = processor;
  const { signedInfo, canonicalizationMethod, signatureMethod } = partsOfSignature(signature);
  const make = await signer.prepare(readSignatureMethod(signatureMethod, policy));

  const input = processor.canonicalize(subtree(signedInfo, true), readCanonicalizationMethod(canonicalizationMethod));
  // A verifier reads SignedInfo again from these bytes, under the same limits.
  policy.parse(input);
  return { input, needs: standIns.findIn(input, false), mayNeed: [], make };
}

export function hasXPath({ uri = "", transforms }: Reference): boolean {
  return isXPointer(uri) || transforms.some(isXPath);
}

function isXPath(step: TransformStep): boolean {
  return "expressions" in step;
}
