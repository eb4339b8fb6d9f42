// Path validation after RFC 5280, 6.1, without revocation or policies.
import "reflect-metadata";
import { BasicConstraintsExtension, KeyUsageFlags, KeyUsagesExtension, type X509Certificate } from "@peculiar/x509";
import { isAcceptable, readCertificate, readRoots } from "./certificates.ts";

const MOST_CERTIFICATES = 10;

/**
 * Those of a message's certificates that chain to a root in `ca` and may sign documents. They may come in any order: the
 * search goes down from the roots, so it never uses a key that is not yet trusted.
 */
export async function certifiedSigners(offered: Uint8Array[], ca: string, now: Date): Promise<X509Certificate[]> {
  if (offered.length > MOST_CERTIFICATES) throw new Error(`The signature has over ${MOST_CERTIFICATES} certificates`);
  const unplaced = new Set(offered.flatMap(readCertificate));
  const signers: X509Certificate[] = [];

  const roots = readRoots(ca);
  const trusted = roots.map((certificate) => ({ certificate, casAllowed: Infinity }));
  for (const { certificate, casAllowed } of trusted) {
    if (!isAcceptable(certificate, now)) continue;

    const constraints = certificate.getExtension(BasicConstraintsExtension);
    const isCa = constraints?.ca ?? (roots.includes(certificate) && isOldRoot(certificate));
    if (!isCa) {
      if (mayDo(certificate, KeyUsageFlags.digitalSignature | KeyUsageFlags.nonRepudiation)) signers.push(certificate);
    } else if (casAllowed > 0 && mayDo(certificate, KeyUsageFlags.keyCertSign)) {
      const casBelow = Math.min(casAllowed - 1, constraints?.pathLength ?? Infinity);
      for (const next of unplaced) {
        if (!await hasIssued(certificate, next)) continue;
        unplaced.delete(next);
        trusted.push({ certificate: next, casAllowed: casBelow });
      }
    }
  }
  return signers;
}

/** A certificate of version 1 has no extensions, and so cannot say that it is a CA. */
function isOldRoot({ extensions, issuer, subject }: X509Certificate): boolean {
  return extensions.length === 0 && issuer === subject;
}

function mayDo(certificate: X509Certificate, anyOf: number): boolean {
  const extension = certificate.getExtension(KeyUsagesExtension);
  return !extension || (extension.usages & anyOf) !== 0;
}

/** A damaged name, algorithm or signature throws, and counts as no proof. */
async function hasIssued(issuer: X509Certificate, certificate: X509Certificate): Promise<boolean> {
  try {
    if (certificate.issuer !== issuer.subject || certificate.signatureAlgorithm.hash?.name === "SHA-1") return false;
    return await certificate.verify({ publicKey: issuer, signatureOnly: true });
  } catch {
    return false;
  }
}
