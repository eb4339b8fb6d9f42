import { equalBytes } from "../../base/bytes.ts";
import { XmlError } from "../../base/error.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { ALLOWANCES, Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { findSignatures, readSignature } from "../syntax/signed-info.ts";

/** Refuses a new signature that would change what one of the document's other signatures covers. */
export async function checkEarlierSignatures(
  before: DocumentNode,
  added: ElementNode,
  { limits }: Policy,
): Promise<void> {
  const policy = new Policy({ allow: ALLOWANCES, limits }), earlier = findSignatures(before);
  const later = findSignatures(added.document).filter((signature) => signature !== added);
  // Content outside the document cannot have changed, so anything may stand in for it.
  const [old, current] = [before, added.document].map((document) => new ReferenceProcessor(document, policy, () => ""));
  for (const [index, signature] of earlier.entries()) {
    const was = await coverage(signature, old, policy),
      is = was.length > 0 ? await coverage(later[index], current, policy) : [];
    if (was.every((bytes, i) => !bytes || (is[i] && equalBytes(bytes, is[i])))) continue;
    const remedy = "sign inner elements first, or choose another place";
    throw new XmlError("selection", `A Signature here would break signature ${index + 1} of the document; ${remedy}`);
  }
}

/** The bytes of SignedInfo and of each reference, as far as they can be had. */
async function coverage(
  signature: ElementNode,
  processor: ReferenceProcessor,
  policy: Policy,
): Promise<(Uint8Array | undefined)[]> {
  const [signedInfo] = await orNothing(() => readSignature(signature, policy)) ?? [];
  if (!signedInfo) return [];
  const parts = [
    await orNothing(() => processor.canonicalize(subtree(signedInfo.element, true), signedInfo.canonicalization)),
  ];
  for (const reference of signedInfo.references) {
    parts.push(await orNothing(() => processor.bytesOf(reference, reference, signature)));
  }
  return parts;
}

async function orNothing<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof XmlError && error.code !== "limit") return undefined;
    throw error;
  }
}
