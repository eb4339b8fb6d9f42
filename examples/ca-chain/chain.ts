// Path validation after RFC 5280, 6.1, without revocation or policies. A constraint that it cannot check is refused.
import "reflect-metadata";
import { BasicConstraintsExtension, KeyUsageFlags, KeyUsagesExtension, X509Certificate } from "@peculiar/x509";

const MOST_CERTIFICATES = 10;
const BASIC_CONSTRAINTS = "2.5.29.19";
const KEY_USAGE = "2.5.29.15";
const NAME_CONSTRAINTS = "2.5.29.30";

/**
 * Those of a message's certificates that chain to the CA and may sign documents. They may come in any order: the search
 * goes down from the CA, so it never uses a key that is not yet trusted.
 */
export async function certifiedSigners(offered: Uint8Array[], ca: string, now: Date): Promise<X509Certificate[]> {
  if (offered.length > MOST_CERTIFICATES) throw new Error(`The signature has over ${MOST_CERTIFICATES} certificates`);
  const unplaced = new Set(offered.flatMap(readCertificate));
  const signers: X509Certificate[] = [];

  const trusted = [{ certificate: new X509Certificate(ca), casAllowed: Infinity }];
  for (const { certificate, casAllowed } of trusted) {
    if (!isInForce(certificate, now)) continue;

    const constraints = certificate.getExtension(BasicConstraintsExtension);
    if (!constraints?.ca) {
      if (mayDo(certificate, KeyUsageFlags.digitalSignature | KeyUsageFlags.nonRepudiation)) signers.push(certificate);
    } else if (casAllowed > 0 && mayDo(certificate, KeyUsageFlags.keyCertSign)) {
      const casBelow = Math.min(casAllowed - 1, constraints.pathLength ?? Infinity);
      for (const next of unplaced) {
        if (!await hasIssued(certificate, next)) continue;
        unplaced.delete(next);
        trusted.push({ certificate: next, casAllowed: casBelow });
      }
    }
  }
  return signers;
}

/** A damaged certificate proves nothing, and need not stop the others. */
function readCertificate(der: Uint8Array): X509Certificate[] {
  try {
    return [new X509Certificate(der.slice())];
  } catch {
    return [];
  }
}

function isInForce({ notBefore, notAfter, extensions }: X509Certificate, now: Date): boolean {
  const unchecked = extensions.filter(({ type }) => type !== BASIC_CONSTRAINTS && type !== KEY_USAGE);
  const demandsMore = unchecked.some(({ type, critical }) => critical || type === NAME_CONSTRAINTS);
  return notBefore <= now && now <= notAfter && !demandsMore;
}

function mayDo(certificate: X509Certificate, anyOf: number): boolean {
  const extension = certificate.getExtension(KeyUsagesExtension);
  return !extension || (extension.usages & anyOf) !== 0;
}

async function hasIssued(issuer: X509Certificate, certificate: X509Certificate): Promise<boolean> {
  if (certificate.issuer !== issuer.subject || certificate.signatureAlgorithm.hash?.name === "SHA-1") return false;
  return await certificate.verify({ publicKey: issuer, signatureOnly: true });
}
