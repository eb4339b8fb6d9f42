// Writing a Signature. It declares its own prefix, and so means the same in any document.
import { ALGORITHMS } from "../../canon/algorithms.ts";
import type { Settings } from "../../canon/settings.ts";
import { escapeValue } from "../../canon/writing/escapes.ts";
import { DSIG, ENVELOPED_TRANSFORM, EXCLUSIVE, type Hash, HASHES } from "../algorithms.ts";
import { encodeBase64 } from "../base64.ts";

interface NewReference {
  readonly uri: string;
  readonly enveloped: boolean;
  readonly hash: Hash;
  readonly digest: Uint8Array;
}

function element(name: string, attributes: Record<string, string>, ...content: string[]): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeValue(value)}"`);
  return `<${name}${written.join("")}>${content.join("")}</${name}>`;
}

function canonicalizationMarkup(name: string, { method, comments, inclusivePrefixes }: Settings): string {
  const { uri } = ALGORITHMS.find((known) => known.method === method && (known.comments ?? false) === comments)!;
  const list = [...inclusivePrefixes ?? []].map((prefix) => prefix || "#default").join(" ");
  return element(
    name,
    { Algorithm: uri },
    list && element("ec:InclusiveNamespaces", { "xmlns:ec": EXCLUSIVE, PrefixList: list }),
  );
}

function referenceMarkup({ uri, enveloped, hash, digest }: NewReference, canonicalization: Settings): string {
  const removal = enveloped ? element("ds:Transform", { Algorithm: ENVELOPED_TRANSFORM }) : "";
  return element(
    "ds:Reference",
    { URI: uri },
    element("ds:Transforms", {}, removal, canonicalizationMarkup("ds:Transform", canonicalization)),
    element("ds:DigestMethod", { Algorithm: HASHES[hash].uri }),
    element("ds:DigestValue", {}, encodeBase64(digest)),
  );
}

export function signedInfoMarkup(
  canonicalization: Settings,
  method: { uri: string },
  references: NewReference[],
): string {
  return element(
    "ds:SignedInfo",
    {},
    canonicalizationMarkup("ds:CanonicalizationMethod", canonicalization),
    element("ds:SignatureMethod", { Algorithm: method.uri }),
    ...references.map((reference) => referenceMarkup(reference, canonicalization)),
  );
}

export function signatureMarkup(signedInfo: string, value: Uint8Array, certificates: readonly Uint8Array[]): string {
  const chain = certificates.map((der) => element("ds:X509Certificate", {}, encodeBase64(der))).join("");
  return element(
    "ds:Signature",
    { "xmlns:ds": DSIG },
    signedInfo,
    element("ds:SignatureValue", {}, encodeBase64(value)),
    chain && element("ds:KeyInfo", {}, element("ds:X509Data", {}, chain)),
  );
}
