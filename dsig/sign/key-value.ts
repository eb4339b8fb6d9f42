// The public key as a child of KeyInfo (XML Signature 1.1, 4.5.2 and 4.5.9).
import { element, withPrefix } from "../../edit/markup.ts";
import { SIGNATURE_METHODS } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { signatureError } from "../../keys/errors.ts";
import { readNumber } from "../../keys/jwk.ts";
import { isCryptoKey } from "../../keys/key.ts";
import { readPrivateKey } from "../../keys/private-key.ts";
import { publicKeyOf } from "../../keys/public-keys.ts";
import type { SignOptions } from "./options.ts";

const DSIG_11 = "http://www.w3.org/2009/xmldsig11#";
const CURVES: Partial<Record<string, string>> = {
  "P-256": "1.2.840.10045.3.1.7",
  "P-384": "1.3.132.0.34",
  "P-521": "1.3.132.0.35",
};
const UNCOMPRESSED_POINT = 4;
/** The base64 of what comes before the key in a SubjectPublicKeyInfo of Ed25519 (RFC 8410, 10.1). */
const ED25519_INFO = "MCowBQYDK2VwAyEA";

export async function keyValueMarkup(options: SignOptions, certificate: Uint8Array | undefined): Promise<string> {
  const { kty, crv = "", n, e, x, y } = await publicNumbers(options, certificate);
  const ds = withPrefix(options.prefix ?? "ds");
  const base64Of = (number: string | undefined): string => encodeBase64(readNumber(number));

  if (kty === "RSA") {
    return ds("KeyValue", {}, ds("RSAKeyValue", {}, ds("Modulus", {}, base64Of(n)), ds("Exponent", {}, base64Of(e))));
  }
  if (kty !== "EC") return element("DEREncodedKeyValue", { xmlns: DSIG_11 }, ED25519_INFO + base64Of(x));

  const point = encodeBase64(Uint8Array.of(UNCOMPRESSED_POINT, ...readNumber(x), ...readNumber(y)));
  const parts = element("NamedCurve", { URI: `urn:oid:${CURVES[crv]}` }) + element("PublicKey", {}, point);
  return ds("KeyValue", {}, element("ECKeyValue", { xmlns: DSIG_11 }, parts));
}

async function publicNumbers({ key, hmacKey }: SignOptions, certificate: Uint8Array | undefined): Promise<JsonWebKey> {
  if (hmacKey) throw new TypeError('The option "keyInfo.keyValue" needs a public key, and "hmacKey" has none');
  if (!certificate && (key === undefined || (isCryptoKey(key) && !key.extractable))) {
    throw new TypeError('The option "keyInfo.keyValue" needs "certificate", unless the key can be exported');
  }

  const source = certificate ? publicKeyOf(certificate) : readPrivateKey(key!).key;
  const method = SIGNATURE_METHODS.findLast((known) => source.fits(known));
  if (!method) throw signatureError(`No KeyValue can be written for a key of the type ${source.type}`);
  return await crypto.subtle.exportKey("jwk", await source.forMethod(method, certificate ? "verify" : "sign"));
}
