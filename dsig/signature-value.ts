// Making and checking a SignatureValue with WebCrypto.
import type { Octets } from "../base/octets.ts";
import { HASHES, type SignatureMethod } from "../keys/algorithms.ts";
import { curveBytes, joinHalves } from "../keys/ecdsa.ts";
import { cryptoError, KeyError, keyError } from "../keys/errors.ts";
import type { KeyDetails } from "../keys/key.ts";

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
  throw new KeyError(`The key is too short for RSA-PSS with ${method.hash}, which needs ${needed} bytes`);
}

export async function makeValue(method: SignatureMethod, key: CryptoKey, data: Octets): Promise<Octets> {
  try {
    return new Uint8Array(await crypto.subtle.sign(parametersOf(method), key, data));
  } catch (error) {
    throw cryptoError(`The key cannot sign with ${method.scheme} and ${method.hash}`, error, keyError);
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
    // Deno finds that a point is off its curve only when it uses or exports the key.
    const isDamaged = key.extractable && !await crypto.subtle.exportKey("jwk", key).catch(() => undefined);
    if (isDamaged) throw cryptoError("The key is damaged", error, keyError);
    throw cryptoError(`This runtime cannot check ${method.scheme} with ${method.hash} under the key`, error);
  }
}
