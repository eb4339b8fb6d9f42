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

/** Any number of signatures can point to one token. */
const certificatesOfToken = /* @__PURE__ */ new WeakMap<ElementNode, Octets[]>();

export function certificatesOf(keyInfo: ElementNode | undefined, { targets, budget }: ReferenceProcessor): Octets[] {
  const certificates = budget.meter(() => {
    const tokens = keyInfo?.elements().map((child) => unlessRefused(() => tokenOf(child, targets)) ?? child);
    return [...new Set(tokens)].flatMap(readToken);
  });

  for (const { length } of certificates) budget.spend(length);
  return certificates.map((certificate) => certificate.slice());
}

function readToken(token: ElementNode): Octets[] {
  if (!certificatesOfToken.has(token)) {
    const holders = [token, ...token.elements()];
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
  return certificates.filter((certificate) =>
    readSequence(certificate).length === CERTIFICATE_MEMBERS && publicKeyOf(certificate)
  );
}
