// Reference validation (XML Signature 1.1, 3.2.1), with the references of Manifests if the caller asks for them.
import { equalBytes } from "../../base/bytes.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { signatureError } from "../../keys/errors.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { DigestError } from "../errors.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import { manifestReferences } from "../syntax/manifest.ts";
import { readRecipe, readReference, type Recipe, type Reference } from "../syntax/reference.ts";
import type { Authenticated } from "./authenticator.ts";
import { type VerifiedReference, verifiedReference } from "./verified.ts";

/** A reference as it was signed, and as it stands in the document. */
export type PlacedReference = readonly [signed: Reference, placed: Recipe];

export async function checkReferences(
  { signature, placed, signed }: Authenticated,
  processor: ReferenceProcessor,
  manifests: boolean | undefined,
): Promise<VerifiedReference[]> {
  const { policy } = processor;
  const verified: VerifiedReference[] = [];
  const stack = signed.references.map((reference, i): PlacedReference => [reference, placed.references[i]]).reverse();

  while (stack.length > 0) {
    const [reference, inPlace] = stack.pop()!;
    const bytes = await processor.bytesOf(reference, signature, inPlace);
    checkDigest(reference, await policy.digest(reference.hash, bytes), bytes);
    const result = verifiedReference(reference, bytes, policy);
    verified.push(result);

    if (!manifests) continue;
    for (const listed of listedIn(reference, result.element as ElementNode, processor).reverse()) stack.push(listed);
    policy.checkCount("references", verified.length + stack.length);
  }
  return verified;
}

export function checkDigest(
  { uri = "", digest }: Reference,
  computed: Uint8Array,
  bytes: Uint8Array<ArrayBuffer>,
): void {
  if (equalBytes(computed, digest)) return;
  throw new DigestError(uri, bytes, { expected: encodeBase64(digest), computed: encodeBase64(computed) });
}

/** The references of the Manifests that a reference covers, read from the element that its digested bytes hold. */
export function listedIn(
  { uri, type, transforms }: Reference,
  covered: ElementNode | undefined,
  processor: ReferenceProcessor,
): PlacedReference[] {
  const { policy } = processor;
  const listed = manifestReferences(covered);
  if (listed.length === 0) {
    if (type === `${DSIG}Manifest`) throw signatureError("A Reference has the Type Manifest, but covers none");
    return [];
  }

  // After any other transform, nobody can tell where in the document a signed element stands.
  const isWhole = transforms.every(({ kind }) => kind === "canonicalize" || kind === "enveloped");
  const inPlace = isWhole ? manifestReferences(processor.topOf(uri)) : [];
  return listed.map((
    element,
    i,
  ) => [readReference(element, policy), readRecipe(inPlace.length === listed.length ? inPlace[i] : element, policy)]);
}
