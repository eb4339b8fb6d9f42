// Signatures of any shape, for the cases that `sign` does not make. The signed bytes are written out by the tests.
import { createHash, createHmac } from "node:crypto";
import { encode } from "./expect.ts";

export const DSIG = "http://www.w3.org/2000/09/xmldsig#";
export const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
const SHA256 = "http://www.w3.org/2001/04/xmlenc#sha256";
const HMAC_SHA256 = "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256";
export const hmacKey = encode("a secret of the tests");

export const transform = (algorithm: string, parameters = "") =>
  `<Transform Algorithm="${algorithm}">${parameters}</Transform>`;
export const ENVELOPED = transform(`${DSIG}enveloped-signature`);
export const xpath = (expression: string) =>
  transform("http://www.w3.org/TR/1999/REC-xpath-19991116", `<XPath>${expression}</XPath>`);

export function filter(...steps: [operation: string, expression: string][]) {
  const uri = "http://www.w3.org/2002/06/xmldsig-filter2";
  return transform(
    uri,
    steps.map(([operation, expression]) => `<XPath xmlns="${uri}" Filter="${operation}">${expression}</XPath>`).join(
      "",
    ),
  );
}

/** Without `covered`, the digest is left for another signer to fill in. */
export function reference(uri: string | undefined, transforms: string, covered?: string, digestMethod = SHA256) {
  const digest = covered === undefined ? "" : createHash("sha256").update(covered).digest("base64");
  return `<Reference${uri === undefined ? "" : ` URI="${uri}"`}>${
    transforms && `<Transforms>${transforms}</Transforms>`
  }` +
    `<DigestMethod Algorithm="${digestMethod}"></DigestMethod><DigestValue>${digest}</DigestValue></Reference>`;
}

/** SignedInfo is written in its exclusive canonical form, so the value can be made without a canonicalizer. */
export function signature(
  references: string,
  { method = HMAC_SHA256, parameters = "", after = "", template = false } = {},
) {
  const signedInfo =
    `<SignedInfo xmlns="${DSIG}"><CanonicalizationMethod Algorithm="${EXCLUSIVE}"></CanonicalizationMethod>` +
    `<SignatureMethod Algorithm="${method}">${parameters}</SignatureMethod>${references}</SignedInfo>`;
  const value = template ? "" : createHmac("sha256", hmacKey).update(signedInfo).digest("base64");
  return `<Signature xmlns="${DSIG}">${signedInfo}<SignatureValue>${value}</SignatureValue>${after}</Signature>`;
}
