// X.509 certificates (RFC 5280, 4.1), beyond their keys: to be written into KeyInfo, or named in a message.
import { isBytes, isObject, isString } from "../base/arguments.ts";
import { decodeUtf8 } from "../base/utf8.ts";
import {
  contentOf,
  damaged,
  type DerValue,
  hexOf,
  INTEGER,
  OCTET_STRING,
  readSequence,
  readValues,
  SEQUENCE,
} from "./der.ts";
import { type DistinguishedName, formatName, readName, showName } from "./distinguished-name.ts";
import { KeyError } from "./errors.ts";
import { bytesOf, isNodeCertificate, type NodeCertificate } from "./node-keys.ts";
import { readBlocks, textOrDer } from "./pem.ts";
import { certifiedFields, type KeyInput, publicKeyOf } from "./public-keys.ts";

/** What {@link readCertificate} finds in a certificate. */
export interface Certificate {
  /** The certificate's bytes. */
  der: Uint8Array<ArrayBuffer>;
  /** Whose certificate it is, in the form of RFC 4514, as Java's `X500Principal.getName()` gives it. */
  subject: string;
  /** Who issued it, in the same form. */
  issuer: string;
  /** The serial number, in decimal. */
  serialNumber: string;
  /** The start of its validity. */
  notBefore: Date;
  /** The end of its validity. */
  notAfter: Date;
}

export interface CertificateFacts {
  readonly subject: string;
  /** The dates are in the form of ISO 8601, in UTC. */
  readonly notBefore: string;
  readonly notAfter: string;
  /** The SHA-256 of the DER, as OpenSSL prints it. */
  readonly fingerprint: string;
}

/** What tells one certificate from another. */
export interface CertificateNames {
  readonly subject: DistinguishedName;
  readonly issuer: DistinguishedName;
  readonly serialNumber: string;
}

/** The members of a Certificate: its content, the algorithm and the signature. */
export const CERTIFICATE_MEMBERS = 3;
const UTC_TIME = 0x17;
const EXTENSIONS = 0xa3;
const SUBJECT_KEY_IDENTIFIER = "551d0e";

/**
 * Reads the names, the serial number and the dates of an X.509 certificate. Of a chain, it reads the first.
 * It does not check who issued the certificate, or whether it is still valid.
 *
 * @example
 * ```ts
 * import { readCertificate } from "@canonxml/c14n/dsig";
 *
 * export function describe(pem: string): string {
 *   const { issuer, serialNumber, notAfter } = readCertificate(pem);
 *   return `Number ${serialNumber} of ${issuer} expires on ${notAfter.toDateString()}`;
 * }
 * ```
 *
 * @throws {KeyError} If the input is damaged, or is a key without a certificate.
 */
export function readCertificate(certificate: KeyInput): Certificate {
  if (!isCertificateInput(certificate)) {
    throw isObject(certificate) ? noCertificate() : new TypeError(`The certificate must be ${CERTIFICATE_FORMS}`);
  }

  const der = readCertificates(certificate)[0].slice();
  const { subject, issuer, serialNumber } = readNames(der);
  const [notBefore, notAfter] = readValidity(der).map((time) => new Date(time));
  return { der, subject: formatName(subject), issuer: formatName(issuer), serialNumber, notBefore, notAfter };
}

export const CERTIFICATE_FORMS = "PEM, base64, DER or a certificate of node:crypto";

export function isCertificateInput(value: unknown): value is string | Uint8Array | ArrayBuffer | NodeCertificate {
  return isString(value) || isBytes(value) || isNodeCertificate(value);
}

/** The DER of each certificate. A file may hold the private key beside them, and that must never be published. */
export function readCertificates(input: string | Uint8Array | ArrayBuffer | NodeCertificate): Uint8Array[] {
  const blocks = readBlocks(textOrDer(isString(input) ? input : bytesOf(input).slice()), /CERTIFICATE$/);
  if (blocks.length === 0 || !blocks.map(readSequence).every(isCertificate)) throw noCertificate();

  blocks.forEach(publicKeyOf);
  return blocks;
}

function isCertificate(members: DerValue[]): boolean {
  return members.length === CERTIFICATE_MEMBERS && members[0].tag === SEQUENCE;
}

function noCertificate(): KeyError {
  return new KeyError("What was given as the certificate holds no X.509 certificate; is it a key?");
}

export function readNames(der: Uint8Array): CertificateNames {
  const [serialNumber, _algorithm, issuer, _validity, subject] = certifiedFields(readSequence(der));
  return { subject: readName(subject), issuer: readName(issuer), serialNumber: readSerialNumber(serialNumber) };
}

/** The extension SubjectKeyIdentifier (RFC 5280, 4.2.1.2), if the certificate has it. */
export function readKeyIdentifier(der: Uint8Array): Uint8Array | undefined {
  const list = certifiedFields(readSequence(der)).find(({ tag }) => tag === EXTENSIONS);
  const extensions = list ? readSequence(list.content).map(({ whole }) => readSequence(whole)) : [];
  const extension = extensions.find(([type]) => type && hexOf(type.content) === SUBJECT_KEY_IDENTIFIER);
  return extension && contentOf(readValues(contentOf(extension.at(-1), OCTET_STRING)).at(0), OCTET_STRING);
}

/** What a person knows a certificate by. It may be a stranger's, so the subject is short and safe to print. */
export async function describeCertificate(der: Uint8Array): Promise<CertificateFacts> {
  const [_serialNumber, _algorithm, _issuer, _validity, name] = certifiedFields(readSequence(der));
  const subject = showName(readName(name));
  const [notBefore, notAfter] = readValidity(der);

  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new Uint8Array(der)));
  return { subject, notBefore, notAfter, fingerprint: hexOf(digest).toUpperCase().match(/../g)!.join(":") };
}

/** Some issuers have written negative numbers, and Java and OpenSSL read them as such. */
function readSerialNumber(value: DerValue | undefined): string {
  const bytes = contentOf(value, INTEGER);
  return String(BigInt.asIntN(8 * bytes.length, BigInt(`0x0${hexOf(bytes)}`)));
}

function readValidity(der: Uint8Array): string[] {
  const [_serialNumber, _algorithm, _issuer, validity] = certifiedFields(readSequence(der));
  const [from, to] = readSequence(validity?.whole);
  return [readTime(from), readTime(to)];
}

/** A year of two digits lies from 1950 to 2049 (RFC 5280, 4.1.2.5.1). */
function readTime(value: DerValue | undefined): string {
  if (!value) throw damaged();
  const text = decodeUtf8(value.content);
  const century = text < "50" ? "20" : "19";
  const digits = value.tag === UTC_TIME ? century + text : text;

  const parts = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?(?:\.\d+)?Z$/.exec(digits);
  if (!parts) throw damaged();

  const [, year, month, day, hour, minute, second = "00"] = parts;
  const time = `${year}-${month}-${day}T${hour}:${minute}:${second}Z`;
  if (new Date(time).getUTCDate() !== Number(day)) throw damaged();
  return time;
}
