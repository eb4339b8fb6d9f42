import { arrayOf, checkOptions, FUNCTION, OBJECT, type Rules } from "../../base/arguments.ts";
import { equalBytes } from "../../base/bytes.ts";
import { limitError } from "../../base/limits.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { XmlElement } from "../../tree/types.ts";
import { DigestError, signatureError } from "../errors.ts";
import { HMAC_KEY, type HmacKey } from "../keys/secret.ts";
import { ALLOW, type Allowance, Policy, type SignatureLimits } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { findSignatures, readSignature, readSignedInfo, type SignedInfo } from "../syntax/signed-info.ts";
import { Trust, TRUSTED_KEY, type TrustedKey } from "./trust.ts";
import { type VerifiedReference, verifiedReference, type VerifiedSignature } from "./verified.ts";

/** Whom to trust, and what to accept. At least one key is needed. */
export interface VerifyOptions {
  /** Certificates or public keys; any one of them may have signed. KeyInfo is never read. */
  keys?: readonly TrustedKey[];
  /** The secret for HMAC signatures. */
  hmacKey?: HmacKey;
  /** What to accept that is refused by default. */
  allow?: readonly Allowance[];
  /** Supplies what a reference outside the document names. It is called only once SignedInfo is authenticated. */
  resolveReference?(uri: string): XmlSource | undefined | Promise<XmlSource | undefined>;
  /** Chooses the Signature elements to check; the default is all. The element that it is given is not verified. */
  signatures?(signature: XmlElement, index: number): boolean;
  /** Overrides of the default limits. */
  limits?: Partial<SignatureLimits>;
}

const RULES: Rules<VerifyOptions> = {
  keys: arrayOf(TRUSTED_KEY),
  hmacKey: HMAC_KEY,
  allow: ALLOW,
  resolveReference: FUNCTION,
  signatures: FUNCTION,
  limits: OBJECT,
};

interface Authenticated {
  readonly signature: ElementNode;
  /** SignedInfo as it stands in the document, and as it is read from the bytes that were signed. */
  readonly placed: SignedInfo;
  readonly signed: SignedInfo;
  readonly keyIndex: number | undefined;
}

/**
 * Checks the signatures of a document by the core validation of XML Signature 1.1, and returns what they cover.
 * Read your data from the result, never from the source: a valid signature says nothing of the rest of a document.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { sign, verify } from "@canonxml/c14n/dsig";
 *
 * const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign", "verify"]);
 * const signed = await sign('<mail><order ID="o">7</order></mail>', { key: pair.privateKey, ids: ["o"] });
 *
 * const [{ references }] = await verify(signed, { keys: [pair.publicKey] });
 * assert.equal(references[0].element?.textContent, "7");
 * ```
 *
 * @returns One entry for each signature, in document order. It is never empty.
 * @throws {XmlError} Unless every signature holds.
 */
export async function verify(source: XmlSource, options: VerifyOptions): Promise<VerifiedSignature[]> {
  checkOptions(options, RULES);
  if (!options.keys?.length && !options.hmacKey) {
    throw new TypeError('verify needs a key, in the option "keys" or "hmacKey"');
  }
  const policy = new Policy(options), trust = new Trust(options.keys ?? [], options.hmacKey);
  const document = policy.parse(checkSource(source));
  const processor = new ReferenceProcessor(document, policy, options.resolveReference?.bind(options));

  const authenticated: Authenticated[] = [];
  for (const signature of choose(findSignatures(document), options, policy)) {
    const [placed, value] = readSignature(signature, policy);
    const bytes = processor.canonicalize(subtree(placed.element, true), placed.canonicalization);
    const { keyIndex } = await trust.authenticate(placed.method, value, bytes, policy);
    authenticated.push({ signature, placed, signed: readSignedInfo(policy.parse(bytes).root, policy), keyIndex });
  }

  const results: VerifiedSignature[] = [];
  for (const entry of authenticated) {
    const references = await checkReferences(entry, processor, policy);
    results.push({ references, keyIndex: entry.keyIndex, algorithm: entry.signed.method.uri });
  }
  return results;
}

function choose(all: ElementNode[], options: VerifyOptions, { limits }: Policy): ElementNode[] {
  if (all.length === 0) throw signatureError("The document has no signature: no Signature element of XML Signature");
  const chosen = all.filter((signature, index) => !options.signatures || options.signatures(signature, index));
  if (chosen.length === 0) throw signatureError("The document has no signature that the option signatures chooses");
  if (chosen.length > limits.signatures) throw limitError("The number of signatures", limits, "signatures");
  return chosen;
}

async function checkReferences(
  { signature, placed, signed }: Authenticated,
  processor: ReferenceProcessor,
  policy: Policy,
): Promise<VerifiedReference[]> {
  const verified: VerifiedReference[] = [];
  for (const [index, reference] of signed.references.entries()) {
    const bytes = await processor.bytesOf(reference, placed.references[index], signature);
    const digest = new Uint8Array(await crypto.subtle.digest(reference.hash, bytes));
    if (!equalBytes(digest, reference.digest)) throw new DigestError(reference.uri, bytes);
    verified.push(verifiedReference(reference.uri, bytes, policy));
  }
  return verified;
}
