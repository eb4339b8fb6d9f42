// Reference validation (XML Signature 1.1, 3.2.1), with the references of Manifests if the caller asks for them.
import { equalBytes } from "../../base/bytes.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { DigestError } from "../errors.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import type { Recipe, Reference } from "../syntax/reference.ts";
import type { Authenticated } from "./authenticator.ts";
import { holderOf, listedIn, type PlacedReference } from "./manifests.ts";
import { type VerifiedReference, verifiedReference } from "./verified.ts";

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
    const bytes = await checkReference(reference, inPlace, signature, processor);
    const result = verifiedReference(reference, bytes, policy);
    verified.push(result);

    if (!manifests) continue;
    const covered = result.element as ElementNode | undefined ?? holderOf(reference, bytes, policy);
    for (const listed of listedIn(reference, covered, processor).reverse()) stack.push(listed);
    policy.checkCount("references", verified.length + stack.length);
  }
  return verified;
}

/** Returns the bytes whose digest was signed. `placed` is the same reference as it stands in the document. */
export async function checkReference(
  reference: Reference,
  placed: Recipe,
  signature: ElementNode,
  processor: ReferenceProcessor,
): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = await processor.bytesOf(reference, signature, placed);
  checkDigest(reference, await processor.policy.digest(reference.hash, bytes), bytes);
  return bytes;
}

export function checkDigest(
  { uri = "", digest }: Reference,
  computed: Uint8Array,
  bytes: Uint8Array<ArrayBuffer>,
): void {
  if (equalBytes(computed, digest)) return;
  throw new DigestError(uri, bytes, { expected: encodeBase64(digest), computed: encodeBase64(computed) });
}
