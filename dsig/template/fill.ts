// Core generation (XML Signature 1.1, 3.1), for signatures that already stand in their document.
import { equalBytes } from "../../base/bytes.ts";
import { quote, type XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import type { EditableDocument } from "../../edit/editable-document.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { signatureError } from "../../keys/errors.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { ReferenceOptions } from "../options.ts";
import type { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { isOutside, isXPointer } from "../references/uris.ts";
import { readCanonicalizationMethod } from "../syntax/canonicalization-method.ts";
import { readSignatureMethod } from "../syntax/crypto-methods.ts";
import { readReference, type Reference } from "../syntax/reference.ts";
import { findSignatures, partsOfSignature } from "../syntax/signature.ts";
import { type Blank, blanksIn, certificateInsertions, findBlanks, insertionOf } from "./blanks.ts";
import { checkEarlierSignatures } from "./earlier-signatures.ts";
import type { Signer } from "./signer.ts";
import { type Occurrence, StandIns, withValues } from "./stand-ins.ts";

export interface Template {
  readonly document: EditableDocument;
  /** The signatures to fill in. */
  readonly unsigned: readonly ElementNode[];
  /** Whether the caller wrote it. If not, nothing outside the new Signature is filled. */
  readonly isCallers: boolean;
  /** For each signature of the document, the same as it stood when it was made, if it is not new. */
  readonly originals: readonly (ElementNode | undefined)[];
}

/** How the value of one blank is made. */
interface Job {
  /** Undefined for a SignatureValue. */
  readonly reference?: Reference;
  readonly input: Octets;
  /** The other blanks that the input covers. */
  readonly needs: readonly Occurrence[];
  make(input: Octets): Promise<Uint8Array>;
}

/** Every fault that the template can have is found before the key is used. */
export async function fill(
  { document, unsigned, originals, isCallers }: Template,
  signer: Signer,
  policy: Policy,
  options: ReferenceOptions,
): Promise<Octets> {
  policy.checkCount("signatures", findSignatures(document.tree, options.signatureName).length);
  const blanks = findBlanks(unsigned, new ReferenceProcessor(document.tree, policy, options), isCallers);
  const certificates = unsigned.flatMap((signature) => certificateInsertions(signature, signer.certificates));
  const filledWith = (textFor: (blank: number) => string): Octets =>
    document.with([...certificates, ...blanks.map(({ element }, i) => insertionOf(textFor(i), element))]);

  const standIns = new StandIns();
  const draft = policy.parse(filledWith((blank) => standIns.textFor(blank)), true);
  const processor = new ReferenceProcessor(draft, policy, options);
  const jobs: Job[] = [];
  for (const blank of blanksIn(draft, blanks)) jobs.push(await jobFor(blank, processor, standIns, signer));
  const order = workingOrder(jobs);
  processor.budget.spend(await checkEarlierSignatures(originals, draft, options));

  const values: Uint8Array[] = [];
  for (const index of order) {
    const { input, needs, make } = jobs[index];
    const final = withValues(input, needs, values);
    processor.budget.spend(final.length - input.length);
    values[index] = await make(final);
  }

  const signed = filledWith((blank) => encodeBase64(values[blank]));
  const doubtful = blanks.filter((_, i) => readsValues(jobs[i].reference));
  if (doubtful.length > 0) await recheck(doubtful, signed, policy, options);
  return signed;
}

async function jobFor(
  { element, signature }: Blank,
  processor: ReferenceProcessor,
  standIns: StandIns,
  signer: Signer,
): Promise<Job> {
  const { policy } = processor;
  if (element.localName === "DigestValue") {
    const reference = readReference(element.parent as ElementNode, policy);
    const input = await processor.bytesOf(reference, signature);
    const needs = standIns.findIn(input, reference.transforms.some(({ kind }) => kind === "base64"));
    return { reference, input, needs, make: (bytes) => policy.digest(reference.hash, bytes) };
  }

  const { signedInfo, canonicalizationMethod, signatureMethod } = partsOfSignature(signature);
  const make = await signer.prepare(readSignatureMethod(signatureMethod, policy));
  const input = processor.canonicalize(subtree(signedInfo, true), readCanonicalizationMethod(canonicalizationMethod));
  // A verifier reads SignedInfo again from these bytes, under the same limits.
  policy.parse(input);
  return { input, needs: standIns.findIn(input, false), make };
}

/** Puts each job after those whose values it covers (Kahn's algorithm). */
function workingOrder(jobs: readonly Job[]): number[] {
  const waiting = jobs.map(({ needs }) => needs.length);
  const dependents = jobs.map((): number[] => []);
  jobs.forEach(({ needs }, index) => needs.forEach(({ blank }) => dependents[blank].push(index)));

  const order = [...jobs.keys()].filter((index) => waiting[index] === 0);
  for (const done of order) {
    for (const index of dependents[done]) if (--waiting[index] === 0) order.push(index);
  }

  const stuck = jobs.find(({ reference }, index) => reference && waiting[index] > 0);
  if (stuck) throw circleError(stuck.reference!);
  return order;
}

function readsValues(reference: Reference | undefined): boolean {
  if (!reference || isOutside(reference.uri)) return false;
  return isXPointer(reference.uri ?? "") ||
    reference.transforms.some((step) => "expressions" in step || step.kind === "base64");
}

/**
 * An expression can look at a value without selecting it, and so choose other nodes once the value is there.
 * Base64 that joins several values reads otherwise once they have their padding.
 */
async function recheck(blanks: Blank[], signed: Octets, policy: Policy, options: ReferenceOptions): Promise<void> {
  const document = policy.parse(signed);
  const processor = new ReferenceProcessor(document, policy, options);
  for (const { element, signature } of blanksIn(document, blanks)) {
    const reference = readReference(element.parent as ElementNode, policy);
    const digest = await policy.digest(reference.hash, await processor.bytesOf(reference, signature));
    if (!equalBytes(digest, reference.digest)) throw circleError(reference);
  }
}

function circleError({ uri = "" }: Reference): XmlError {
  const problem = `The reference ${quote(uri)} covers values that depend on each other in a circle`;
  return signatureError(`${problem}; one that covers its own Signature needs the enveloped transform, before any C14N`);
}
