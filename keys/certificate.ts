// X.509 certificates (RFC 5280, 4.1), beyond their keys: to be written into KeyInfo, or named in a message.
import { isString } from "../base/arguments.ts";
import { decodeUtf8 } from "../base/utf8.ts";
import { contentOf, damaged, type DerValue, hexOf, OBJECT_ID, readSequence, readValues, SEQUENCE } from "./der.ts";
import { signatureError } from "./errors.ts";
import { bytesOf, type NodeCertificate } from "./node-keys.ts";
import { readBlocks, textOrDer } from "./pem.ts";
import { certifiedFields, publicKeyOf } from "./public-keys.ts";

export interface CertificateFacts {
  readonly subject: string;
  /** The dates are in the form of ISO 8601, in UTC. */
  readonly notBefore: string;
  readonly notAfter: string;
  /** The SHA-256 of the DER, as OpenSSL prints it. */
  readonly fingerprint: string;
}

/** The members of a Certificate: its content, the algorithm and the signature. */
export const CERTIFICATE_MEMBERS = 3;
const SET = 0x31;
const TELETEX_STRING = 0x14;
const BMP_STRING = 0x1e;
const UTC_TIME = 0x17;
const LONGEST_SUBJECT = 400;

const ATTRIBUTE_NAMES: Partial<Record<string, string>> = {
  "2.5.4.3": "CN",
  "2.5.4.4": "SN",
  "2.5.4.5": "serialNumber",
  "2.5.4.6": "C",
  "2.5.4.7": "L",
  "2.5.4.8": "ST",
  "2.5.4.10": "O",
  "2.5.4.11": "OU",
  "2.5.4.42": "GN",
  "0.9.2342.19200300.100.1.25": "DC",
  "1.2.840.113549.1.9.1": "emailAddress",
};

/** The DER of each certificate. A file may hold the private key beside them, and that must never be published. */
export function readCertificates(input: string | Uint8Array | ArrayBuffer | NodeCertificate): Uint8Array[] {
  const blocks = readBlocks(textOrDer(isString(input) ? input : bytesOf(input).slice()), /CERTIFICATE$/);
  if (blocks.length === 0 || !blocks.map(readSequence).every(isCertificate)) {
    throw signatureError("What was given as the certificate holds no X.509 certificate");
  }
  blocks.forEach(publicKeyOf);
  return blocks;
}

function isCertificate(members: DerValue[]): boolean {
  return members.length === CERTIFICATE_MEMBERS && members[0].tag === SEQUENCE;
}

/** What a person knows a certificate by. It may be a stranger's, so the subject is short and safe to print. */
export async function describeCertificate(der: Uint8Array): Promise<CertificateFacts> {
  const [_serialNumber, _algorithm, _issuer, validity, name] = certifiedFields(readSequence(der));
  const [from, to] = readSequence(validity?.whole);
  const facts = { subject: readName(name), notBefore: readTime(from), notAfter: readTime(to) };

  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new Uint8Array(der)));
  return { ...facts, fingerprint: hexOf(digest).toUpperCase().match(/../g)!.join(":") };
}

function readName(name: DerValue | undefined): string {
  const attributes = readSequence(name?.whole).flatMap((set) => readValues(contentOf(set, SET)));
  const text = attributes.slice(0, LONGEST_SUBJECT).map(({ whole }) => {
    const [type, value] = readSequence(whole);
    const oid = readObjectId(contentOf(type, OBJECT_ID).subarray(0, LONGEST_SUBJECT));
    return `${ATTRIBUTE_NAMES[oid] ?? oid}=${readString(value).replace(/[,\\]/g, "\\$&")}`;
  }).join(", ");

  const shown = text.length > LONGEST_SUBJECT ? `${text.slice(0, LONGEST_SUBJECT)}…` : text;
  return shown.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, "\ufffd");
}

/** Numbers of seven bits to the byte, of which the first stands for two (X.690, 8.19). */
function readObjectId(bytes: Uint8Array): string {
  const numbers = [0];
  for (const byte of bytes) {
    numbers.push(numbers.pop()! * 128 + byte % 128);
    if (byte < 128) numbers.push(0);
  }

  const root = Math.min(Math.floor(numbers[0] / 40), 2);
  return [root, numbers[0] - 40 * root, ...numbers.slice(1, -1)].join(".");
}

function readString(value: DerValue | undefined): string {
  if (!value) throw damaged();
  const bytes = value.content.subarray(0, 4 * LONGEST_SUBJECT);
  if (value.tag === TELETEX_STRING) return String.fromCharCode(...bytes);
  if (value.tag !== BMP_STRING) return decodeUtf8(bytes);
  return String.fromCharCode(
    ...Array.from({ length: bytes.length >> 1 }, (_, i) => bytes[2 * i] << 8 | bytes[2 * i + 1]),
  );
}

/** A year of two digits lies from 1950 to 2049 (RFC 5280, 4.1.2.5.1). */
function readTime(value: DerValue | undefined): string {
  const text = readString(value);
  const century = value?.tag !== UTC_TIME ? "" : text < "50" ? "20" : "19";
  const parts = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?(?:\.\d+)?Z$/.exec(century + text);
  if (!parts) throw damaged();

  const [, year, month, day, hour, minute, second = "00"] = parts;
  return `${year}-${month}-${day}T${hour}:${minute}:${second}Z`;
}
