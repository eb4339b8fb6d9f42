import type { XmlError } from "../../base/error.ts";
import { XMLENC } from "../../keys/algorithms.ts";
import { signatureError } from "../../keys/errors.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { findSignatures } from "../syntax/signature.ts";
import { type Authenticated, Authenticator } from "./authenticator.ts";
import { checkReferences } from "./check-references.ts";
import { checkVerifyOptions, VERIFY_RULES, type VerifyOptions } from "./options.ts";
import type { VerifiedSignature } from "./verified.ts";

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
  checkVerifyOptions(options, VERIFY_RULES);
  const policy = new Policy(options);
  const authenticator = new Authenticator(options);
  const document = policy.parse(checkSource(source));
  const processor = new ReferenceProcessor(document, policy, options);

  // Nothing that a reference asks for is done until every SignedInfo is authenticated.
  const authenticated: Authenticated[] = [];
  for (const signature of chooseSignatures(document, options, policy)) {
    authenticated.push(await authenticator.authenticate(signature, processor));
  }

  const results: VerifiedSignature[] = [];
  for (const entry of authenticated) {
    results.push({ references: await checkReferences(entry, processor, options.manifests), ...entry.signer });
  }
  return results;
}

export function chooseSignatures(document: DocumentNode, options: VerifyOptions, policy: Policy): ElementNode[] {
  const all = findSignatures(document, options.signatureName);
  const chosen = all.filter((signature, index) => !options.signatures || options.signatures(signature, index));
  if (chosen.length === 0) throw noSignature(all.length, findElements(document, "EncryptedData", XMLENC).length > 0);

  policy.checkCount("signatures", chosen.length);
  return chosen;
}

export function noSignature(passedOver: number, hasEncryptedData = false): XmlError {
  if (passedOver > 0) return signatureError("The document has no signature that the option signatures chooses");

  const detail = hasEncryptedData
    ? ', but it has EncryptedData, which may hold one; first use decrypt of "@canonxml/c14n/xenc", or c14n decrypt'
    : "; the option signatureName can name another element";
  return signatureError(`The document has no signature${detail}`);
}
