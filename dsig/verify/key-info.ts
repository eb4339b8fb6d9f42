// The certificates that KeyInfo shows (XML Signature 1.1, 4.5.4). They are hints, and confer no trust.
import { unlessRefused } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { decodeBase64 } from "../../keys/base64.ts";
import { CERTIFICATE_MEMBERS } from "../../keys/certificate.ts";
import { readSequence } from "../../keys/der.ts";
import { publicKeyOf } from "../../keys/public-keys.ts";
import { type ElementNode, isElementNamed } from "../../tree/nodes.ts";
import { WSSE } from "../algorithms.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import { tokenOf } from "../references/security-token.ts";

/** No certificate is shorter, in bytes or in digits. What is shorter is not tried, since a failure costs an exception. */
const SHORTEST_CERTIFICATE = 128;

/** Any number of signatures can point to one token. */
const certificatesOfToken = /* @__PURE__ */ new WeakMap<ElementNode, Octets[]>();

export function certificatesOf(keyInfo: ElementNode | undefined, { targets, budget }: ReferenceProcessor): Octets[] {
  const certificates = budget.meter(() => {
    const withContent = keyInfo?.elements().filter(({ order, last }) => last > order);
    const tokens = withContent?.map((child) => unlessRefused(() => tokenOf(child, targets)) ?? child);
    return [...new Set(tokens)].filter(mayHoldCertificate).flatMap(readToken);
  });

  for (const { length } of certificates) budget.spend(length);
  return certificates.map((certificate) => certificate.slice());
}

function mayHoldCertificate(element: ElementNode): boolean {
  return certificatesOfToken.has(element) || element.textContent.length >= SHORTEST_CERTIFICATE;
}

function readToken(token: ElementNode): Octets[] {
  if (!certificatesOfToken.has(token)) {
    const holders = [token, ...token.elements()].filter(mayHoldCertificate);
    certificatesOfToken.set(token, holders.flatMap((holder) => unlessRefused(() => certificatesIn(holder)) ?? []));
  }
  return certificatesOfToken.get(token)!;
}

function certificatesIn(holder: ElementNode): Octets[] {
  const type = holder.namespace === WSSE ? holder.getAttribute("ValueType") ?? "" : "";
  const isPath = type.endsWith("#X509PKIPathv1");
  if (!isPath && !/#X509(v[13])?$/.test(type) && !isElementNamed(holder, "X509Certificate", DSIG)) return [];

  const der = decodeBase64(holder.textContent, "A certificate");
  // A path ends with the signer's certificate.
  const certificates = isPath ? readSequence(der).map(({ whole }) => whole.slice()).reverse() : [der];
  return certificates.filter((each) => each.length >= SHORTEST_CERTIFICATE && unlessRefused(() => hasKey(each)));
}

function hasKey(certificate: Octets): boolean {
  return readSequence(certificate).length === CERTIFICATE_MEMBERS && publicKeyOf(certificate).data !== undefined;
}
