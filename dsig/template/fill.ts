// Core generation (XML Signature 1.1, 3.1), for signatures that already stand in their document.
import type { Octets } from "../../base/octets.ts";
import type { EditableDocument, Insertion } from "../../edit/editable-document.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { ReferenceOptions } from "../options.ts";
import type { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { isOutside } from "../references/uris.ts";
import { readReference } from "../syntax/reference.ts";
import { findSignatures } from "../syntax/signature.ts";
import { type Blank, blanksIn, findValues, hasRightDigest, insertionOf } from "./blanks.ts";
import { checkEarlierSignatures } from "./earlier-signatures.ts";
import { checkGivenDigests } from "./given-digests.ts";
import { digestJob, hasXPath, type Job, signatureJob } from "./jobs.ts";
import { keyInfoInsertions } from "./key-info.ts";
import { circleError, workingOrder } from "./order.ts";
import type { Signer } from "./signer.ts";
import { StandIns, withValues } from "./stand-ins.ts";

export interface Template {
  readonly document: EditableDocument;
  /** The signatures to fill in. */
  readonly unsigned: readonly ElementNode[];
  /** Whether the caller wrote it. If not, nothing outside the new Signature is filled. */
  readonly isCallers: boolean;
  /** For each signature of the document, the same as it stood when it was made, if it is not new. */
  readonly originals: readonly (ElementNode | undefined)[];
}

/** Every fault that a draft can show is found before the key is used. */
export async function fill(
  { document, unsigned, originals, isCallers }: Template,
  signer: Signer,
  policy: Policy,
  options: ReferenceOptions,
): Promise<Octets> {
  policy.checkCount("signatures", findSignatures(document.tree, options.signatureName).length);
  const { blanks, given } = findValues(unsigned, new ReferenceProcessor(document.tree, policy, options), isCallers);
  const keyInfos: Insertion[] = [];
  for (const signature of unsigned) keyInfos.push(...await keyInfoInsertions(signature, signer, policy));

  const standIns = new StandIns();
  const values: Uint8Array[] = [];
  const textFor = (blank: number): string => values[blank] ? encodeBase64(values[blank]) : standIns.textFor(blank);
  const filledSoFar = (): Octets =>
    document.with([...keyInfos, ...blanks.map(({ element }, i) => insertionOf(textFor(i), element))]);

  const tree = policy.parse(filledSoFar(), true);
  const processor = new ReferenceProcessor(tree, policy, options);
  const draft = { processor, standIns };
  const jobs: Job[] = [];
  for (const blank of blanksIn(tree, blanks)) {
    const isDigest = blank.element.localName === "DigestValue";
    jobs.push(await (isDigest ? digestJob(blank, draft) : signatureJob(blank, draft, signer)));
  }

  const order = workingOrder(jobs);
  const undecided = await checkGivenDigests(given, tree, options, standIns);
  processor.budget.spend(await checkEarlierSignatures(originals, tree, options));

  for (const index of order) {
    const { input, needs, mayNeed, make } = jobs[index];
    const isOutdated = mayNeed.some(({ blank }) => values[blank]);
    const final = isOutdated
      ? await inputIn(filledSoFar(), blanks[index], policy, options)
      : withValues(input, needs, values);
    processor.budget.spend(final.length - input.length);
    values[index] = await make(final);
  }

  const signed = filledSoFar();
  const doubtful = blanks.filter((_, i) => readsValues(jobs[i]));
  if (doubtful.length > 0) await recheck(doubtful, signed, policy, options);
  if (undecided.length > 0) await checkGivenDigests(undecided, policy.parse(signed), options);
  return signed;
}

/** What a transform of the caller's makes of the true values can only be found by running it on them. */
async function inputIn(bytes: Octets, blank: Blank, policy: Policy, options: ReferenceOptions): Promise<Octets> {
  const document = policy.parse(bytes, true);
  const [{ element, signature }] = blanksIn(document, [blank]);
  const reference = readReference(element.parent as ElementNode, policy);
  return await new ReferenceProcessor(document, policy, options).bytesOf(reference, signature);
}

/**
 * An expression can look at a value without selecting it, and so choose other nodes once the value is there. Base64
 * that joins several values reads otherwise once they have their padding. A transform of the caller's can do anything.
 */
function readsValues({ reference, mayNeed }: Job): boolean {
  if (!reference || isOutside(reference.uri)) return false;
  return mayNeed.length > 0 || hasXPath(reference) || reference.transforms.some(({ kind }) => kind === "base64");
}

async function recheck(blanks: Blank[], signed: Octets, policy: Policy, options: ReferenceOptions): Promise<void> {
  const document = policy.parse(signed);
  const processor = new ReferenceProcessor(document, policy, options);
  for (const { element, signature } of blanksIn(document, blanks)) {
    const reference = element.parent as ElementNode;
    if (!await hasRightDigest(reference, signature, processor)) throw circleError(readReference(reference, policy));
  }
}
