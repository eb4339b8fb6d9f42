// What happens to signed documents on their way, and the cause that `diagnose` must name for each.
import { Buffer } from "node:buffer";
import { createHash, privateEncrypt } from "node:crypto";
import type { Finding, SignOptions } from "../../../dsig/mod.ts";
import { DSIG } from "../../../keys/algorithms.ts";
import { SEQUENCE, writeInteger, writeValue } from "../../../keys/der.ts";
import { canonicalize, parse } from "../../../mod.ts";
import { identity } from "../../../tests/support/keys.ts";
import { formOfElement } from "../../generators/forms.ts";
import { joinTexts, type ModelElement, type ModelNode } from "../../generators/model.ts";
import { modelOf } from "../documents/information.ts";
import type { Signer } from "../inputs/signers.ts";
import { signedAgain } from "./signed-again.ts";

export interface Circumstances {
  /** One level of indentation, and another. */
  readonly units: readonly [string, string];
  readonly signing: SignOptions;
}

/** What a finding may say only if the planted accident makes it true. */
export const CLAIMS = [
  "no canonicalization at all",
  "is not what it signed",
  "Signature> as the root",
  "enveloped transform is not listed",
  "changed the prefixes",
  "another Signature",
  "lxml",
  "top bit",
  "instead of SignedInfo",
] as const;

type Claim = typeof CLAIMS[number];

interface Accident {
  /** Undefined if the signature survives. */
  readonly cause: Finding["cause"] | undefined;
  /** Of two accidents at once. */
  readonly secondCause?: Finding["cause"];
  /** Words of `CLAIMS` that are true of it. */
  readonly truths?: readonly Claim[];
  /** What must be so for it to happen. */
  readonly signer?: Partial<Signer>;
  readonly options?: SignOptions;
  before?(xml: string, circumstances: Circumstances): string;
  /** The document is in canonical form, but for its Signature. */
  after(xml: string, circumstances: Circumstances): string | Uint8Array | Promise<string | Uint8Array>;
}

/** What is signed holds this, so that every accident has something to act on. */
export const BAIT: string =
  '<bait xmlns="" xmlns:unused="urn:unused" value="a&#x9;b">\xE9&#xD;\nthe price</bait><!--bait-->';

const XS = ' xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const LATER = `<Signature xmlns="${DSIG}"><SignedInfo>later</SignedInfo></Signature>`;
const PLAIN_RSA: Partial<Signer> = {
  kind: "RSA",
  digest: "SHA-256",
  pss: false,
  privateForm: "PEM",
  publicForm: "PEM",
};
const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
const INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";

/** Formats a document as editors do: only where an element has no text of its own. Without a unit, it is minified. */
function laidOut(xml: string, unit?: string, { skipsSignature = false } = {}): string {
  function layOut(element: ModelElement, depth: number): ModelElement {
    const children = element.children.filter((child) => child.kind !== "text" || /[^ \t\r\n]/.test(child.value));
    const isLeft = children.length === 0 || children.some(({ kind }) => kind === "text");
    if (isLeft || (skipsSignature && element.localName === "Signature")) return element;

    const line = (levels: number): ModelNode => ({ kind: "text", value: unit ? `\n${unit.repeat(levels)}` : "" });
    const lines = children.flatMap((
      child,
    ) => [line(depth + 1), child.kind === "element" ? layOut(child, depth + 1) : child]);
    return { ...element, children: joinTexts([...lines, line(depth)]) };
  }

  const root = layOut(modelOf(parse(xml).root) as ModelElement, 0);
  return formOfElement(root, { algorithm: "c14n", comments: true });
}

function withValueOf(name: string, xml: string, change: (value: Buffer) => Uint8Array): string {
  return xml.replace(new RegExp(`(?<=<ds:${name}>)[^<]*`), (text) => change(Buffer.from(text, "base64")).toBase64());
}

const claiming = (used: string, claimed: string): Accident["after"] => (xml, circumstances) =>
  signedAgain(xml.replace(`<ds:Transform Algorithm="${used}"`, `<ds:Transform Algorithm="${claimed}"`), circumstances);

/** The RSA key pads and signs these bytes, whatever they are. */
async function withValueOver(xml: string, bytes: (digest: Buffer) => Buffer): Promise<string> {
  const digest = Buffer.from(/(?<=<ds:DigestValue>)[^<]*/.exec(xml)![0], "base64");
  const { privateKey } = await identity("RSA");
  return withValueOf("SignatureValue", xml, () => privateEncrypt(privateKey, bytes(digest)));
}

function hashOfSignedInfo(xml: string): Buffer {
  return createHash("sha256").update(
    canonicalize(xml, { algorithm: "exc-c14n", include: [{ localName: "SignedInfo", namespace: DSIG }] }),
  ).digest();
}

const headed = (head: string, digest: Buffer): Buffer => Buffer.concat([Buffer.from(head, "hex"), digest]);
const inEnvelope = (xml: string): string =>
  `<e:envelope xmlns:e="urn:e" xml:lang="fr"><e:body>${xml}</e:body></e:envelope>`;
const withUnused = (xml: string): string => xml.replace("<bait", '$& xmlns:added="urn:added"');
const renamed = (xml: string): string =>
  xml.replace(/<ds:Signature[^]*<\/ds:Signature>/, (all) => all.replace(/\bds(?=[:=])/g, "ns7"));
const indented: Accident["before"] = (xml, { units }) => laidOut(xml, units[0]);
const withoutReturns = (xml: string): string => xml.replaceAll("&#xD;", "");
const onOneLine = (xml: string): string => xml.replace("&#xD;\nthe price", " the price");
const withOtherPrice = (xml: string): string => xml.replace("the price", "the prize");

export const ACCIDENTS: Record<string, Accident> = {
  "nothing": { cause: undefined, after: (xml) => xml },
  "other line ends in the file": { cause: undefined, after: (xml) => xml.replaceAll("\n", "\r\n") },

  "indented": { cause: "white-space", after: (xml, { units }) => laidOut(xml, units[0]) },
  "indented, but for the Signature": {
    cause: "white-space",
    after: (xml, { units }) => laidOut(xml, units[0], { skipsSignature: true }),
  },
  "indented anew": { cause: "white-space", before: indented, after: (xml, { units }) => laidOut(xml, units[1]) },
  "stripped": { cause: "white-space", before: indented, after: (xml) => laidOut(xml) },

  "a text wrapped": {
    cause: "white-space",
    before: onOneLine,
    after: (xml) => xml.replace("the price", "the\n    price"),
  },

  "CRs written bare": { cause: "line-ends", after: (xml) => xml.replaceAll("&#xD;", "\r") },
  "tabs written bare": { cause: "line-ends", after: (xml) => xml.replaceAll("&#x9;", "\t") },
  "a CR gained": { cause: "line-ends", before: withoutReturns, after: (xml) => xml.replace("\nthe price", "&#xD;$&") },

  "an envelope": {
    cause: "envelope",
    options: { canonicalization: "c14n" },
    after: inEnvelope,
  },
  "an envelope, and indented": {
    cause: "envelope",
    secondCause: "white-space",
    options: { canonicalization: "c14n" },
    after: (xml, { units }) => laidOut(inEnvelope(xml), units[0]),
  },
  "an envelope, and an unused declaration": {
    cause: "envelope",
    secondCause: "namespaces",
    options: { canonicalization: "c14n" },
    after: (xml) => inEnvelope(withUnused(xml)),
  },

  "an unused declaration added": { cause: "namespaces", options: { canonicalization: "c14n" }, after: withUnused },
  "a listed declaration dropped": {
    cause: "namespaces",
    options: { canonicalization: "exc-c14n", inclusivePrefixes: ["xs"] },
    before: (xml) => xml.replace("<bait", `$&${XS} type="xs:string"`),
    after: (xml) => xml.replace(XS, ""),
  },
  "the Signature's prefix renamed": { cause: "namespaces", truths: ["changed the prefixes"], after: renamed },
  "renamed, and indented": {
    cause: "namespaces",
    secondCause: "white-space",
    truths: ["changed the prefixes"],
    options: { canonicalization: "exc-c14n" },
    after: (xml, { units }) => laidOut(renamed(xml), units[0]),
  },

  "a later Signature": {
    cause: "added-signature",
    truths: ["another Signature"],
    after: (xml) => xml.replace("</ds:Signature>", `$&${LATER}`),
  },

  "UTF-8 read as ISO-8859-1": { cause: "encoding", after: (xml) => Buffer.from(xml).toString("latin1") },
  "ISO-8859-1 read as UTF-8": {
    cause: "encoding",
    before: (xml) => xml.replace(/[^\0-\xff]/gu, (character) => `u${character.codePointAt(0)}`),
    after: (xml) => Buffer.from(xml, "latin1"),
  },

  "the top bits cleared": {
    cause: "encoding",
    truths: ["top bit"],
    before: (xml) =>
      xml.replace(/[^\0-\x7f]/gu, (character) => `u${character.codePointAt(0)}`).replace("the price", "$& of caf\xE9"),
    after: (xml) => Buffer.from(xml).toString("ascii"),
  },

  "no enveloped transform": {
    cause: "other-method",
    truths: ["enveloped transform is not listed"],
    after: (xml, circumstances) =>
      signedAgain(xml.replace(/<ds:Transform [^>]*enveloped-signature"(\/|><\/ds:Transform)>/, ""), circumstances),
  },
  "a DigestInfo without its NULL": {
    cause: "other-method",
    signer: PLAIN_RSA,
    options: { canonicalization: "exc-c14n" },
    after: (xml) => withValueOver(xml, () => headed("302f300b06096086480165030402010420", hashOfSignedInfo(xml))),
  },
  "the value signs the document": {
    cause: "other-method",
    truths: ["instead of SignedInfo"],
    signer: PLAIN_RSA,
    after: (xml) => withValueOver(xml, (digest) => headed("3031300d060960864801650304020105000420", digest)),
  },
  "inclusive for exclusive": {
    cause: "other-method",
    options: { canonicalization: "c14n" },
    after: claiming(INCLUSIVE, EXCLUSIVE),
  },
  "exclusive for inclusive": {
    cause: "other-method",
    options: { canonicalization: "exc-c14n" },
    after: claiming(EXCLUSIVE, INCLUSIVE),
  },
  "comments digested": {
    cause: "other-method",
    options: { canonicalization: `${EXCLUSIVE}WithComments` },
    after: claiming(`${EXCLUSIVE}WithComments`, EXCLUSIVE),
  },
  "a digest in hex": {
    cause: "other-method",
    after: (xml, circumstances) =>
      signedAgain(withValueOf("DigestValue", xml, (value) => Buffer.from(value.toString("hex"))), circumstances),
  },
  "another hash than is named": {
    cause: "other-method",
    signer: { digest: "SHA-512", pss: false },
    after: (xml, circumstances) => signedAgain(xml.replace("xmlenc#sha512", "xmlenc#sha256"), circumstances),
  },
  "ECDSA in DER": {
    cause: "other-method",
    signer: { kind: "P-256" },
    after: (xml) =>
      withValueOf(
        "SignatureValue",
        xml,
        (value) => writeValue(SEQUENCE, ...[value.subarray(0, 32), value.subarray(32)].map(writeInteger)),
      ),
  },

  "other content": { cause: "content-changed", after: withOtherPrice },
  "other content, and indented": {
    cause: "content-changed",
    after: (xml, { units }) => laidOut(withOtherPrice(xml), units[0], { skipsSignature: true }),
  },
  "other content, around a later Signature": {
    cause: "content-changed",
    after: (xml) => xml.replace("</ds:Signature>", `$&<role name="admin">${LATER}</role>`),
  },
  "another value": {
    cause: "signed-info-changed",
    signer: { certified: true },
    after: (xml) => withValueOf("SignatureValue", xml, (value) => value.map((byte, at) => at === 9 ? byte ^ 1 : byte)),
  },
  "another digest": {
    cause: "signed-info-changed",
    truths: ["is not what it signed"],
    after: (xml) => withValueOf("DigestValue", xml, (value) => value.map((byte) => byte ^ 1)),
  },
};
