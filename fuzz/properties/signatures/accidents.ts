// What happens to signed documents on their way, and the cause that `diagnose` must name for each.
import { Buffer } from "node:buffer";
import { type Finding, type SignOptions, signTemplate } from "../../../dsig/mod.ts";
import { SEQUENCE, writeInteger, writeValue } from "../../../keys/der.ts";
import { parse } from "../../../mod.ts";
import { formOfElement } from "../../generators/forms.ts";
import { joinTexts, type ModelElement, type ModelNode } from "../../generators/model.ts";
import { modelOf } from "../documents/information.ts";
import type { Signer } from "../inputs/signers.ts";

export interface Circumstances {
  /** One level of indentation, and another. */
  readonly units: readonly [string, string];
  readonly signing: SignOptions;
}

interface Accident {
  /** Undefined if the signature survives. */
  readonly cause: Finding["cause"] | undefined;
  /** What must be so for it to happen. */
  readonly signer?: Partial<Signer>;
  readonly options?: SignOptions;
  before?(xml: string, circumstances: Circumstances): string;
  /** The document is in canonical form, but for its Signature. */
  after(xml: string, circumstances: Circumstances): string | Uint8Array | Promise<Uint8Array>;
}

/** What is signed holds this, so that every accident has something to act on. */
export const BAIT: string =
  '<bait xmlns="" xmlns:unused="urn:unused" value="a&#x9;b">\xE9&#xD;\nthe price</bait><!--bait-->';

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

/** The signer itself has made the change, so SignedInfo is authentic. */
function signedAgain(xml: string, { signing: { key, hmacKey, signer, allow } }: Circumstances): Promise<Uint8Array> {
  return signTemplate(withValueOf("SignatureValue", xml, () => new Uint8Array()), { key, hmacKey, signer, allow });
}

const claiming = (used: string, claimed: string): Accident["after"] => (xml, circumstances) =>
  signedAgain(xml.replace(`<ds:Transform Algorithm="${used}"`, `<ds:Transform Algorithm="${claimed}"`), circumstances);

const indented: Accident["before"] = (xml, { units }) => laidOut(xml, units[0]);
const withoutReturns = (xml: string): string => xml.replaceAll("&#xD;", "");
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

  "CRs written bare": { cause: "line-ends", after: (xml) => xml.replaceAll("&#xD;", "\r") },
  "tabs written bare": { cause: "line-ends", after: (xml) => xml.replaceAll("&#x9;", "\t") },
  "a CR gained": { cause: "line-ends", before: withoutReturns, after: (xml) => xml.replace("\nthe price", "&#xD;$&") },

  "an envelope": {
    cause: "envelope",
    options: { canonicalization: "c14n" },
    after: (xml) => `<e:envelope xmlns:e="urn:e" xml:lang="fr"><e:body>${xml}</e:body></e:envelope>`,
  },

  "UTF-8 read as ISO-8859-1": { cause: "encoding", after: (xml) => Buffer.from(xml).toString("latin1") },
  "ISO-8859-1 read as UTF-8": {
    cause: "encoding",
    before: (xml) => xml.replace(/[^\0-\xff]/gu, (character) => `u${character.codePointAt(0)}`),
    after: (xml) => Buffer.from(xml, "latin1"),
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
  "another value": {
    cause: "signed-info-changed",
    signer: { certified: true },
    after: (xml) => withValueOf("SignatureValue", xml, (value) => value.map((byte, at) => at === 9 ? byte ^ 1 : byte)),
  },
  "another digest": {
    cause: "signed-info-changed",
    after: (xml) => withValueOf("DigestValue", xml, (value) => value.map((byte) => byte ^ 1)),
  },
};
