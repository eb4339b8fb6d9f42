// Reading certificates, and what each must satisfy by itself. A constraint that cannot be checked here is refused.
import "reflect-metadata";
import { Buffer } from "node:buffer";
import { createPublicKey } from "node:crypto";
import { X509Certificate } from "@peculiar/x509";

const FEWEST_RSA_BITS = 2048;
const PEM_BLOCK = /-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----/g;

const BASIC_CONSTRAINTS = "2.5.29.19";
const KEY_USAGE = "2.5.29.15";
const NAME_CONSTRAINTS = "2.5.29.30";
const POLICY_CONSTRAINTS = "2.5.29.36";

/** The certificates of a PEM file, which may be a bundle of many roots. */
export function readRoots(pem: string): X509Certificate[] {
  const blocks = [...pem.matchAll(PEM_BLOCK)].map(([, body]) => Buffer.from(body, "base64"));
  // `openssl x509 -text` prints what a certificate holds, so a block inside one would pass for another root.
  if (blocks.some((der) => der.toString("latin1").replaceAll("\0", "").includes("-----BEGIN"))) {
    throw new Error("The CA file has a certificate with PEM inside it");
  }

  const roots = blocks.flatMap(readCertificate);
  if (roots.length === 0) throw new Error("The CA file has no readable certificate in PEM");
  return roots;
}

/** A damaged certificate proves nothing, and need not stop the others. */
export function readCertificate(der: Uint8Array): X509Certificate[] {
  try {
    return [new X509Certificate(new Uint8Array(der))];
  } catch {
    return [];
  }
}

/** @peculiar/x509 parses each part when it is first read, so damage may show only here. */
export function isAcceptable(certificate: X509Certificate, now: Date): boolean {
  try {
    const isInForce = certificate.notBefore <= now && now <= certificate.notAfter;
    return isInForce && !hasWeakKey(certificate) && !demandsMore(certificate);
  } catch {
    return false;
  }
}

/** @peculiar/x509 rounds the size of a key up to whole bytes, so Node's module is asked. */
function hasWeakKey({ publicKey }: X509Certificate): boolean {
  const bits = createPublicKey(publicKey.toString("pem")).asymmetricKeyDetails?.modulusLength;
  return bits !== undefined && bits < FEWEST_RSA_BITS;
}

/** Name and policy constraints bind the path even where the issuer has not marked them as critical. */
function demandsMore({ extensions }: X509Certificate): boolean {
  const unchecked = extensions.filter(({ type }) => type !== BASIC_CONSTRAINTS && type !== KEY_USAGE);
  return unchecked.some(({ type, critical }) => critical || type === NAME_CONSTRAINTS || type === POLICY_CONSTRAINTS);
}
