// A signed federation feed of any size, written to a file without being held.
import { createHash, generateKeyPairSync, type KeyObject, sign } from "node:crypto";
import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ChunkedCanonicalizer } from "../canon/chunked.ts";
import { canonicalize } from "../mod.ts";
import { inTemporaryFolder } from "../scripts/tools.ts";
import { MEGABYTE } from "./measure.ts";

export interface Feed {
  readonly path: string;
  /** A file with the public key, in PEM. */
  readonly keyPath: string;
  readonly megabytes: number;
  readonly entities: number;
}

/** Metadata has its Signature first. A trusted list has it last, with a second reference, to its XAdES properties. */
export type Shape = "metadata" | "list";

export interface FeedOrder {
  readonly megabytes: number;
  readonly shape?: Shape;
}

const DSIG = "http://www.w3.org/2000/09/xmldsig#";
const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
const XADES = "http://uri.etsi.org/01903/v1.3.2#";
const SIGNED_PROPERTIES = `<SignedProperties xmlns="${XADES}" Id="properties"><SignedSignatureProperties>` +
  "<SigningTime>2025-01-01T00:00:00Z</SigningTime></SignedSignatureProperties></SignedProperties>";
const FEED = /^([^]*?<(?:\w+:)?EntitiesDescriptor\s[^>]*>)([^]*)(<\/(?:\w+:)?EntitiesDescriptor>\s*)$/;

function reference(uri: string, transforms: readonly string[], digest: string): string {
  const listed = transforms.map((algorithm) => `<Transform Algorithm="${algorithm}"/>`).join("");
  return `<Reference URI="${uri}"><Transforms>${listed}</Transforms>` +
    '<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>' +
    `<DigestValue>${digest}</DigestValue></Reference>`;
}

function signatureFor(digest: string, shape: Shape, key: KeyObject): string {
  let references = reference("", [`${DSIG}enveloped-signature`, EXCLUSIVE], digest);
  let object = "";
  if (shape === "list") {
    references += reference("#properties", [EXCLUSIVE], digestOf([new TextEncoder().encode(SIGNED_PROPERTIES)]));
    object = `<Object><QualifyingProperties xmlns="${XADES}" Target="#signature">${SIGNED_PROPERTIES}` +
      "</QualifyingProperties></Object>";
  }

  const signedInfo = `<SignedInfo xmlns="${DSIG}"><CanonicalizationMethod Algorithm="${EXCLUSIVE}"/>` +
    `<SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>${references}</SignedInfo>`;
  const value = sign("sha256", canonicalize(signedInfo, { algorithm: "exc-c14n" }), key).toString("base64");
  return `<Signature xmlns="${DSIG}" Id="signature">${signedInfo}<SignatureValue>${value}</SignatureValue>` +
    `${object}</Signature>`;
}

function digestOf(parts: readonly Uint8Array[]): string {
  const canonicalizer = new ChunkedCanonicalizer({ algorithm: "exc-c14n" });
  const hash = createHash("sha256");
  for (const part of parts) for (const piece of canonicalizer.push(part)) hash.update(piece);
  for (const piece of canonicalizer.end()) hash.update(piece);
  return hash.digest("base64");
}

/** Repeats the content of unsigned SAML metadata, and signs it. It gives nothing for any other document. */
export async function withFeed<Result>(
  metadata: Uint8Array,
  { megabytes, shape = "metadata" }: FeedOrder,
  use: (feed: Feed) => Result | Promise<Result>,
): Promise<Result | undefined> {
  const [, ...texts] = FEED.exec(new TextDecoder().decode(metadata)) ?? [];
  if (texts.length === 0 || texts[1].includes("SignatureValue")) return undefined;

  const [open, body, close] = texts.map((text) => new TextEncoder().encode(text));
  const bodies = new Array<Uint8Array>(Math.ceil(megabytes * MEGABYTE / body.length)).fill(body);
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const signature = signatureFor(digestOf([open, ...bodies, close]), shape, privateKey);
  const content = shape === "list" ? [...bodies, signature] : [signature, ...bodies];

  return await inTemporaryFolder((folder) => {
    const path = join(folder, "feed.xml");
    const keyPath = join(folder, "key.pem");
    for (const part of [open, ...content, close]) appendFileSync(path, part);
    writeFileSync(keyPath, publicKey.export({ type: "spki", format: "pem" }));

    const entities = bodies.length * (texts[1].split(" entityID=").length - 1);
    return use({ path, keyPath, megabytes: statSync(path).size / MEGABYTE, entities });
  });
}
