import { checkOptions } from "../../base/arguments.ts";
import { NO_BYTES } from "../../base/bytes.ts";
import { limitError } from "../../base/limits.ts";
import { settle } from "../../canon/settings.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { Policy } from "../policy.ts";
import { canonicalizeSelection, subtree } from "../references/selection.ts";
import { Targets, uriFor } from "../references/targets.ts";
import { checkHash } from "../syntax/crypto-methods.ts";
import { readSignature } from "../syntax/signed-info.ts";
import { checkEarlierSignatures } from "./earlier-signatures.ts";
import { EditableDocument } from "./editable-document.ts";
import { SIGN_RULES, type SignOptions } from "./options.ts";
import { Placement } from "./placement.ts";
import { signatureMarkup, signedInfoMarkup } from "./signature-markup.ts";
import { Signer } from "./signer.ts";

/**
 * Adds a signature over the document, or over elements by their IDs. For input in UTF-8, every other byte stays as it
 * was. Other input is returned in UTF-8.
 *
 * @example
 * ```ts
 * import { sign } from "@canonxml/c14n/dsig";
 *
 * const { privateKey } = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign"]);
 * const assertion = '<Assertion ID="a"><Issuer>https://idp.example.org</Issuer><Subject/></Assertion>';
 * const signed = await sign(assertion, { key: privateKey, ids: ["a"], place: { after: { localName: "Issuer" } } });
 * ```
 *
 * @throws {XmlError} If the document or key is at fault, or an ID or the place is missing or ambiguous.
 */
export async function sign(source: XmlSource, options: SignOptions): Promise<Uint8Array<ArrayBuffer>> {
  checkOptions(options, SIGN_RULES);
  const { ids = [undefined], canonicalization: algorithm = "exc-c14n", inclusivePrefixes } = options;
  const policy = new Policy(options), hash = checkHash(options.digest ?? "SHA-256", policy);
  const settings = settle({ algorithm, inclusivePrefixes }), { comments } = settings;
  const canonicalization = { algorithm: settings.method, comments, inclusivePrefixes };
  const signer = new Signer(options, policy);
  const method = signer.preferredMethod(hash, options.padding);
  if (ids.length > policy.limits.references) throw limitError("The number of references", policy.limits, "references");

  const document = new EditableDocument(checkSource(source), policy), targets = new Targets(document.tree);
  const tops = ids.map((id) => id === undefined ? document.tree : targets.require(id));
  const placement = new Placement(options.place, tops[0], targets);
  const references = await Promise.all(tops.map(async (top, i) => {
    const bytes = canonicalizeSelection(subtree(top, comments), canonicalization, policy);
    const digest = new Uint8Array(await crypto.subtle.digest(hash, bytes));
    return { uri: uriFor(ids[i], comments), enveloped: placement.isInside(top), hash, digest };
  }));

  const signedInfo = signedInfoMarkup(settings, method, references);
  const signedWith = (value: Uint8Array): Uint8Array<ArrayBuffer> => {
    const markup = signatureMarkup(signedInfo, value, signer.certificates);
    return document.with(markup, placement.relation, placement.anchor);
  };
  // SignedInfo is canonicalized in its place, where it inherits context and a DTD may add to it.
  const draft = policy.parse(signedWith(NO_BYTES)).nodeAt(placement.order) as ElementNode;
  const [{ element, method: written }] = readSignature(draft, policy);
  await checkEarlierSignatures(document.tree, draft, policy);
  const makeValue = await signer.prepare(written);
  return signedWith(await makeValue(canonicalizeSelection(subtree(element, true), canonicalization, policy)));
}
