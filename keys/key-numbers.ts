// A public key as a SubjectPublicKeyInfo (RFC 5280, 4.1.2.7), and the numbers in it (RFC 3279, 2.3).
import { SIGNATURE_METHODS } from "./algorithms.ts";
import {
  BIT_STRING,
  contentOf,
  type DerValue,
  hexOf,
  INTEGER,
  OBJECT_ID,
  readSequence,
  readValues,
  SEQUENCE,
  withoutLeadingZeros,
} from "./der.ts";
import { readObjectId } from "./distinguished-name.ts";
import { cryptoError, keyError } from "./errors.ts";
import { EC, readKeyType } from "./key-algorithm.ts";
import type { Key } from "./key.ts";
import { readPublicKeys } from "./public-keys.ts";

export type KeyNumbers =
  | { readonly type: "RSA"; readonly modulus: Uint8Array; readonly exponent: Uint8Array }
  | {
    readonly type: "DSA";
    readonly p: Uint8Array;
    readonly q: Uint8Array;
    readonly g: Uint8Array;
    readonly y: Uint8Array;
  }
  | { readonly type: "EC"; readonly curve: string; readonly point: Uint8Array };

const UNCOMPRESSED_POINT = 4;

/**
 * The SubjectPublicKeyInfo of a certificate's key, or of a private key that can be exported. WebCrypto works out the
 * public half, and gives a point in full even if the certificate has it compressed.
 */
export async function publicKeyInfo(key: Key, usage: "sign" | "verify"): Promise<Uint8Array> {
  const method = SIGNATURE_METHODS.find((known) => known.hash === "SHA-512" && key.fits(known));
  if (!method) return key.data!.data as Uint8Array;

  const { kty, crv, n, e, x, y } = await exportJwk(await key.forMethod(method, usage));
  const [publicHalf] = readPublicKeys({ kty, crv, n, e, x, y });
  return new Uint8Array(await crypto.subtle.exportKey("spki", await publicHalf.forMethod(method, "verify")));
}

/** Deno finds that a point is off its curve only when it uses or exports the key. */
async function exportJwk(key: CryptoKey): Promise<JsonWebKey> {
  try {
    return await crypto.subtle.exportKey("jwk", key);
  } catch (error) {
    throw cryptoError("A key or certificate is damaged", error, keyError);
  }
}

/** Undefined for a key of another type, and for one that leaves some of its numbers to be worked out. */
export function readKeyNumbers(info: Uint8Array): KeyNumbers | undefined {
  const [identifier, bits] = readSequence(info);
  const [algorithm, parameters] = readSequence(identifier.whole);
  const type = readKeyType(identifier.whole);
  const content = contentOf(bits, BIT_STRING).subarray(1);

  if (type === "RSA") {
    const [modulus, exponent] = readSequence(content);
    return { type, modulus: numberOf(modulus), exponent: numberOf(exponent) };
  }
  if (type === "DSA" && parameters?.tag === SEQUENCE) {
    const [p, q, g] = readSequence(parameters.whole);
    return { type, p: numberOf(p), q: numberOf(q), g: numberOf(g), y: numberOf(readValues(content).at(0)) };
  }

  const hasNamedCurve = hexOf(algorithm.content) === EC && parameters?.tag === OBJECT_ID;
  if (!hasNamedCurve || content[0] !== UNCOMPRESSED_POINT) return undefined;
  return { type: "EC", curve: readObjectId(parameters.content), point: content };
}

function numberOf(value: DerValue | undefined): Uint8Array {
  return withoutLeadingZeros(contentOf(value, INTEGER));
}
