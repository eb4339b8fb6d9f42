// A new signature must not break those that a document has. Where that cannot be shown, it is refused.
import { equalBytes } from "../../base/bytes.ts";
import { isBlank } from "../../base/characters.ts";
import { unlessRejected, XmlError } from "../../base/error.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { type DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import type { ReferenceOptions } from "../options.ts";
import { ALLOWANCES, Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { isOutside } from "../references/uris.ts";
import { readCanonicalizationMethod } from "../syntax/canonicalization-method.ts";
import { manifestReferences } from "../syntax/manifest.ts";
import { readRecipe } from "../syntax/reference.ts";
import { partsOfSignature } from "../syntax/signature.ts";
import { holdsInPlace, payloadLevels, takeOut } from "./payloads.ts";

/** The signatures of a document, whatever their elements are named. */
export function everySignature(document: DocumentNode): ElementNode[] {
  const holders = findElements(document, "SignedInfo", DSIG).map(({ parent }) => parent);
  return [...new Set(holders)].filter((holder) => holder instanceof ElementNode);
}

export function isSigned(signature: ElementNode): boolean {
  return signature.elements("SignatureValue", DSIG).some(({ textContent }) => !isBlank(textContent));
}

/**
 * `originals` has, for each signature of the draft, the same as it stood before, if it did. Returns the work that
 * checking them in the draft has cost, which a verifier will have too.
 */
export async function checkEarlierSignatures(
  originals: readonly (ElementNode | undefined)[],
  draft: DocumentNode,
  options: ReferenceOptions,
): Promise<number> {
  const policy = new Policy({ ...options, allow: ALLOWANCES });
  const processorFor = processorsBy(policy, options);
  const levelsOf = payloadFinder(policy, options);
  const coverageOf = (signature: ElementNode, levels: number | undefined): Promise<Uint8Array[] | XmlError> => {
    const verified = levels ? takeOut(signature, levels, processorFor(signature.document)) : signature;
    return coverage(verified, processorFor(verified.document)).catch(unlessLimit);
  };

  let count = 0;
  for (const [index, signature] of everySignature(draft).entries()) {
    const original = originals[index];
    if (!original || !isSigned(original)) continue;

    const which = `signature ${++count}`;
    const levels = await levelsOf(original);
    const before = await coverageOf(original, levels);
    if (before instanceof XmlError) {
      throw new XmlError("selection", `Signing might break ${which}, which cannot be read. ${before.message}`);
    }
    const after = await coverageOf(signature, levels);
    if (after instanceof XmlError || !before.every((bytes, i) => after[i] && equalBytes(bytes, after[i]))) {
      const remedy = "sign inner elements first, or choose another place";
      throw new XmlError("selection", `Signing here would break ${which}; ${remedy}`);
    }
  }
  return processorFor(draft).budget.spent;
}

/**
 * The search for payloads is no work that a verifier will have, so it has a budget of its own. The check in place has
 * another, since it reads the whole of a batch for each payload, and may use that up.
 */
function payloadFinder(
  policy: Policy,
  options: ReferenceOptions,
): (signature: ElementNode) => Promise<number | undefined> {
  const searcherFor = processorsBy(policy, options);
  const checkerFor = processorsBy(policy, options);

  return async (signature) => {
    const { document } = signature;
    const levels = await unlessRejected(() => payloadLevels(signature, searcherFor(document), options));
    return levels && !await holdsInPlace(signature, checkerFor(document), options) ? levels : undefined;
  };
}

/** Gives one processor for each document. */
function processorsBy(policy: Policy, options: ReferenceOptions): (document: DocumentNode) => ReferenceProcessor {
  const processors = new Map<DocumentNode, ReferenceProcessor>();
  return (document) => {
    if (!processors.has(document)) processors.set(document, new ReferenceProcessor(document, policy, options));
    return processors.get(document)!;
  };
}

/** The bytes of SignedInfo and of each reference into the document. Those need no key, and no particular hash. */
async function coverage(signature: ElementNode, processor: ReferenceProcessor): Promise<Uint8Array[]> {
  const { signedInfo, canonicalizationMethod, references, objects } = partsOfSignature(signature);
  const covered = [
    processor.canonicalize(subtree(signedInfo, true), readCanonicalizationMethod(canonicalizationMethod)),
  ];

  const pending = new Set(references);
  for (const reference of pending) {
    const uri = reference.getAttribute("URI");
    if (isOutside(uri)) continue;
    covered.push(await processor.bytesOf(readRecipe(reference, processor.policy), signature));

    // An XPointer may select any Manifest.
    const top = processor.topOf(uri);
    for (const listed of (top ? [top] : [signature.document, ...objects]).flatMap(manifestReferences)) {
      pending.add(listed);
    }
  }
  return covered;
}

function unlessLimit(error: unknown): XmlError {
  if (error instanceof XmlError && error.code !== "limit") return error;
  throw error;
}
