// Making and checking a SignatureValue with WebCrypto.
import { HASHES, type SignatureMethod } from "./algorithms.ts";
import { signatureError } from "./errors.ts";
import { withoutLeadingZeros } from "./keys/der.ts";
import { curveBytes, joinHalves } from "./keys/ecdsa.ts";
import { readNumber } from "./keys/jwk.ts";
import { cryptoError, type KeyDetails } from "./keys/key.ts";
import type { Octets } from "./octets.ts";
import type { Policy } from "./policy.ts";

const LEAST_RSA_BITS = 2048;

const exactBits = /* @__PURE__ */ new WeakMap<CryptoKey, number>();

/** Deno rounds `modulusLength` up to whole bytes, so where that can matter the bits are counted. */
export async function checkStrength(key: CryptoKey, policy: Policy): Promise<void> {
  const { modulusLength = Infinity }: KeyDetails = key.algorithm;
  if (modulusLength <= LEAST_RSA_BITS && key.extractable && !exactBits.has(key)) {
    const modulus = withoutLeadingZeros(readNumber((await crypto.subtle.exportKey("jwk", key)).n));
    exactBits.set(key, 8 * (modulus.length - 1) + modulus[0].toString(2).length);
  }
  checkRsaBits(exactBits.get(key) ?? modulusLength, policy);
}

export function checkRsaBits(bits: number, policy: Policy): void {
  if (bits < LEAST_RSA_BITS) policy.require("weak-keys", `An RSA key of ${bits} bits`);
}

/** The bytes of every value that a key makes. Ed25519 and HMAC have the size of their hash. */
export function valueLength({ hash }: SignatureMethod, key: CryptoKey): number {
  const { namedCurve, modulusLength = 0 }: KeyDetails = key.algorithm;
  return 2 * curveBytes(namedCurve) || Math.ceil(modulusLength / 8) || HASHES[hash].bytes;
}

function parametersOf({ scheme, hash, saltLength = HASHES[hash].bytes }: SignatureMethod): RsaPssParams & EcdsaParams {
  return { name: scheme, hash, saltLength };
}

/** A PSS value holds the hash, the salt and two more bytes (RFC 8017, 9.1.1). */
export function checkPssRoom(method: SignatureMethod, key: CryptoKey): void {
  const needed = HASHES[method.hash].bytes + parametersOf(method).saltLength + 2;
  if (method.scheme !== "RSA-PSS" || valueLength(method, key) >= needed) return;
  throw signatureError(`The key is too short for RSA-PSS with ${method.hash}, which needs ${needed} bytes`);
}

export async function makeValue(method: SignatureMethod, key: CryptoKey, data: Octets): Promise<Octets> {
  try {
    return new Uint8Array(await crypto.subtle.sign(parametersOf(method), key, data));
  } catch (error) {
    throw cryptoError(`The key cannot sign with ${method.scheme} and ${method.hash}`, error);
  }
}

export async function isAuthentic(
  method: SignatureMethod,
  key: CryptoKey,
  value: Octets,
  data: Octets,
): Promise<boolean> {
  const length = valueLength(method, key);
  const half = value.length / 2;
  // Some signers drop the zeros that r and s both start with.
  if (method.scheme === "ECDSA" && value.length < length && Number.isInteger(half)) {
    value = joinHalves([value.subarray(0, half), value.subarray(half)], length / 2);
  }
  // Runtimes differ in whether a wrong size is false or an error.
  if (value.length !== length) return false;

  try {
    return await crypto.subtle.verify(parametersOf(method), key, value, data);
  } catch (error) {
    throw cryptoError(`This runtime cannot check ${method.scheme} with ${method.hash} under the key`, error);
  }
}
