// What the children of KeyInfo say of the signer's key and certificate (XML Signature 1.1, 4.5).
import { type Attributes, element, escapeText } from "../../edit/markup.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { readNames } from "../../keys/certificate.ts";
import { formatNameForXml } from "../../keys/distinguished-name.ts";
import { readKeyNumbers } from "../../keys/key-numbers.ts";

export const DSIG_11 = "http://www.w3.org/2009/xmldsig11#";

/** An element that is yet to be written, since its prefix depends on where it will stand. */
export interface Description {
  readonly localName: string;
  readonly namespace: string;
  readonly attributes?: Attributes;
  readonly content: Content;
}

/** Text, or elements. */
export type Content = string | readonly Description[];

/** The element around some content. */
interface Parent {
  readonly prefix: string;
  readonly namespace: string;
}

/** An element takes its parent's prefix if it has the same namespace, and otherwise declares its own. */
export function markupOf(content: Content, parent: Parent): string {
  if (typeof content === "string") return escapeText(content);

  return content.map(({ localName, namespace, attributes, content }) => {
    const isSame = namespace === parent.namespace;
    const prefix = isSame ? parent.prefix : "";
    const own = { xmlns: isSame ? undefined : namespace, ...attributes };
    return element(prefix ? `${prefix}:${localName}` : localName, own, markupOf(content, { prefix, namespace }));
  }).join("");
}

export function describeChain(chain: readonly Uint8Array[]): Description[] {
  return chain.map((der) => ds("X509Certificate", encodeBase64(der)));
}

export function describeIssuerSerial(certificate: Uint8Array): Description[] {
  const { issuer, serialNumber } = readNames(certificate);
  return [ds("X509IssuerName", formatNameForXml(issuer)), ds("X509SerialNumber", serialNumber)];
}

/** A KeyValue, or a DEREncodedKeyValue for a type of key that KeyValue has no form for, such as Ed25519. */
export function describeKey(info: Uint8Array): Description {
  const value = describeNumbers(info);
  return value ? ds("KeyValue", [value]) : describeEncoded(info);
}

/** The child of a KeyValue, which may be any element of another namespace. */
export function describeKeyValue(info: Uint8Array): Description {
  return describeNumbers(info) ?? describeEncoded(info);
}

function describeNumbers(info: Uint8Array): Description | undefined {
  const numbers = readKeyNumbers(info);
  switch (numbers?.type) {
    case "RSA":
      return ds("RSAKeyValue", inBase64({ Modulus: numbers.modulus, Exponent: numbers.exponent }));
    case "DSA":
      return ds("DSAKeyValue", inBase64({ P: numbers.p, Q: numbers.q, G: numbers.g, Y: numbers.y }));
    case "EC": {
      const curve = { ...ds11("NamedCurve", ""), attributes: { URI: `urn:oid:${numbers.curve}` } };
      return ds11("ECKeyValue", [curve, ds11("PublicKey", encodeBase64(numbers.point))]);
    }
  }
}

function describeEncoded(info: Uint8Array): Description {
  return ds11("DEREncodedKeyValue", encodeBase64(info));
}

function inBase64(numbers: Record<string, Uint8Array>): Description[] {
  return Object.entries(numbers).map(([localName, number]) => ds(localName, encodeBase64(number)));
}

function ds(localName: string, content: Content): Description {
  return { localName, namespace: DSIG, content };
}

function ds11(localName: string, content: Content): Description {
  return { localName, namespace: DSIG_11, content };
}
