// Filling in the empty elements of KeyInfo.
import { isBlank } from "../../base/characters.ts";
import type { Insertion } from "../../edit/editable-document.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { readKeyIdentifier, readNames } from "../../keys/certificate.ts";
import { formatNameForXml } from "../../keys/distinguished-name.ts";
import { signatureError } from "../../keys/errors.ts";
import { type ElementNode, isElementNamed } from "../../tree/nodes.ts";
import { WSSE } from "../algorithms.ts";
import type { Policy } from "../policy.ts";
import { partsOfSignature } from "../syntax/signature.ts";
import { insertionOf } from "./blanks.ts";
import { digestNamed } from "./digest-names.ts";
import {
  type Content,
  describeChain,
  describeIssuerSerial,
  describeKeyValue,
  type Description,
  DSIG_11,
  markupOf,
} from "./key-descriptions.ts";
import type { Signer } from "./signer.ts";

/** The elements that verifiers cannot read when empty, with their namespaces. All but X509CRL can be filled. */
const NEED_CONTENT = new Map([
  ["KeyValue", DSIG],
  ["DEREncodedKeyValue", DSIG_11],
  ["X509Data", DSIG],
  ["X509Certificate", DSIG],
  ["X509SubjectName", DSIG],
  ["X509IssuerSerial", DSIG],
  ["X509SKI", DSIG],
  ["X509CRL", DSIG],
  ["X509Digest", DSIG_11],
]);

/**
 * The elements of KeyInfo that wait to be filled. They are those that speak of the signer's key, and so none inside an
 * EncryptedKey. WS-Security puts them into a SecurityTokenReference.
 */
export function hollowElements(signature: ElementNode): ElementNode[] {
  const children = partsOfSignature(signature).keyInfo?.elements() ?? [];
  return children
    .flatMap((child) => isElementNamed(child, "SecurityTokenReference", WSSE) ? child.elements() : [child])
    .flatMap((child) => isElementNamed(child, "X509Data", DSIG) && !isEmpty(child) ? child.elements() : [child])
    .filter((element) => NEED_CONTENT.get(element.localName) === element.namespace && isHollow(element));
}

/** An element stays empty if the signer has nothing to put into it. */
export async function keyInfoInsertions(signature: ElementNode, signer: Signer, policy: Policy): Promise<Insertion[]> {
  const hollow = hollowElements(signature);
  const insertions = chainInsertions(hollow, signer.certificates);
  for (const element of hollow) insertions.push(...insertionsInto(element, await contentFor(element, signer, policy)));
  return insertions;
}

/** The empty X509Certificate elements take the chain in its order. */
function chainInsertions(hollow: readonly ElementNode[], chain: readonly Uint8Array[]): Insertion[] {
  const empty = hollow.filter(({ localName }) => localName === "X509Certificate");
  if (chain.length > 0 && empty.length > chain.length) {
    throw signatureError(`The template has ${empty.length} empty X509Certificate elements, for ${chain.length} given`);
  }
  return empty.slice(0, chain.length).map((anchor, i) => insertionOf(encodeBase64(chain[i]), anchor));
}

async function contentFor(element: ElementNode, signer: Signer, policy: Policy): Promise<Content | undefined> {
  if (element.localName.endsWith("KeyValue")) {
    const info = await signer.publicKeyInfo();
    return info && (element.localName === "KeyValue" ? [describeKeyValue(info)] : encodeBase64(info));
  }

  const certificate = signer.certificates.at(0);
  if (!certificate) return undefined;

  switch (element.localName) {
    case "X509Data":
      return describeChain(signer.certificates);
    case "X509SubjectName":
      return formatNameForXml(readNames(certificate).subject);
    case "X509IssuerSerial":
      return describeIssuerSerial(certificate);
    case "X509SKI": {
      const identifier = readKeyIdentifier(certificate);
      return identifier && encodeBase64(identifier);
    }
    case "X509Digest": {
      const hash = digestNamed(element.getAttribute("Algorithm"), policy);
      return hash && encodeBase64(await policy.digest(hash, certificate.slice()));
    }
  }
}

/** A template may have written the inner elements already, as the Modulus and Exponent of an RSAKeyValue. */
function insertionsInto(element: ElementNode, content: Content | undefined): Insertion[] {
  if (!content) return [];
  if (isEmpty(element)) return [insertionOf(markupOf(content, element), element)];
  if (typeof content === "string" || content.some((description) => contradicts(element, description))) return [];

  return content.flatMap(({ localName, namespace, content }) =>
    element.elements(localName, namespace).flatMap((child) => insertionsInto(child, content))
  );
}

/** Only text and elements can be put in. So a NamedCurve that is there must name the key's curve already. */
function contradicts(parent: ElementNode, { localName, namespace, attributes = {} }: Description): boolean {
  return parent.elements(localName, namespace).some((child) =>
    Object.entries(attributes).some(([name, value]) => child.getAttribute(name) !== value)
  );
}

function isEmpty(element: ElementNode): boolean {
  return element.elements().length === 0 && isBlank(element.textContent);
}

/** It may be written in part, as an RSAKeyValue that has its Exponent and lacks its Modulus. */
function isHollow(element: ElementNode): boolean {
  const inner = element.elements().flatMap((child) => [child, ...child.elements()]);
  return isBlank(element.textContent) || inner.some((part) => isEmpty(part) && part.attributes.length === 0);
}
