import { checkOptions, FUNCTION, type Rules } from "../../base/arguments.ts";
import { EditableDocument } from "../../edit/editable-document.ts";
import { signatureError } from "../../keys/errors.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import type { XmlElement } from "../../tree/types.ts";
import { REFERENCE_RULES, type ReferenceOptions } from "../options.ts";
import { Policy } from "../policy.ts";
import { findSignatures } from "../syntax/signature.ts";
import { everySignature, isSigned } from "./earlier-signatures.ts";
import { fill } from "./fill.ts";
import { Signer, SIGNER_RULES, type SignerOptions } from "./signer.ts";

/** What a template is signed with. One of `key`, `hmacKey` and `signer` is needed. */
export interface TemplateOptions extends SignerOptions, ReferenceOptions {
  /** Chooses the Signature elements to fill; the default is all. `index` counts those that are signed already too. */
  signatures?(signature: XmlElement, index: number): boolean;
}

const RULES: Rules<TemplateOptions> = { ...SIGNER_RULES, signatures: FUNCTION, ...REFERENCE_RULES };

/**
 * Fills in the empty DigestValues and the empty SignatureValue of each unsigned Signature, as xmlsec1 does. It also
 * fills the empty elements of KeyInfo, such as X509Data and KeyValue, from the `certificate` or the key. The rest of the
 * document is not changed, and keeps its encoding.
 *
 * @example
 * ```ts
 * import { signTemplate, verify } from "@canonxml/c14n/dsig";
 *
 * const template = `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#">
 *   <SignedInfo>
 *     <CanonicalizationMethod Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/>
 *     <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256"/>
 *     <Reference URI="#note">
 *       <DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
 *       <DigestValue/>
 *     </Reference>
 *   </SignedInfo>
 *   <SignatureValue/>
 *   <Object Id="note">Paid</Object>
 * </Signature>`;
 * const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign", "verify"]);
 * await verify(await signTemplate(template, { key: pair.privateKey }), { keys: [pair.publicKey] });
 * ```
 *
 * @throws {XmlError} If there is nothing to fill, a given digest is wrong, references form a circle, or an algorithm
 * does not fit the key.
 */
export async function signTemplate(source: XmlSource, options: TemplateOptions): Promise<Uint8Array<ArrayBuffer>> {
  checkOptions(options, RULES);
  const policy = new Policy(options);
  const signer = new Signer(options, policy);
  const copy = checkSource(source).slice();
  const document = new EditableDocument(copy, policy, typeof copy !== "string");

  const unsigned = signaturesToFill(document.tree, options);
  return await fill(
    { document, unsigned, originals: everySignature(document.tree), isCallers: true },
    signer,
    policy,
    options,
  );
}

export function signaturesToFill(
  document: DocumentNode,
  { signatureName, signatures }: TemplateOptions,
): ElementNode[] {
  const all = findSignatures(document, signatureName);
  const unsigned = all.filter((signature, index) =>
    (!signatures || signatures(signature, index)) && !isSigned(signature)
  );
  if (unsigned.length > 0) return unsigned;

  const problem = all.every(isSigned)
    ? "no Signature with an empty SignatureValue; one of another name needs the option signatureName"
    : "the option signatures chooses no Signature with an empty SignatureValue";
  throw signatureError(`The template has nothing to fill: ${problem}`);
}
