// Making and checking a SignatureValue with WebCrypto.
import { HASHES, type SignatureMethod } from "./algorithms.ts";
import { cryptoError, CURVE_BYTES } from "./keys/key.ts";
import type { Policy } from "./policy.ts";

type Octets = Uint8Array<ArrayBuffer>;

const LEAST_RSA_BITS = 2048;

export function checkStrength(key: CryptoKey, policy: Policy): void {
  const { modulusLength: bits = Infinity } = key.algorithm as { modulusLength?: number };
  if (bits < LEAST_RSA_BITS) policy.require("weak-keys", `An RSA key of ${bits} bits`);
}

function parametersOf({ scheme, hash, saltLength = HASHES[hash].bytes }: SignatureMethod): RsaPssParams & EcdsaParams {
  return { name: scheme, hash, saltLength };
}

export async function makeValue(method: SignatureMethod, key: CryptoKey, data: Octets): Promise<Uint8Array> {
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
  const { namedCurve, modulusLength } = key.algorithm as EcKeyAlgorithm & RsaKeyAlgorithm,
    half = CURVE_BYTES[namedCurve];
  if (half) value = padHalves(value, half);
  // Runtimes differ in whether a wrong size is false or an error. Ed25519 and HMAC have the size of their hash.
  if (value.length !== (half ? 2 * half : modulusLength ? Math.ceil(modulusLength / 8) : HASHES[method.hash].bytes)) {
    return false;
  }
  try {
    return await crypto.subtle.verify(parametersOf(method), key, value, data);
  } catch (error) {
    throw cryptoError(`This runtime cannot check ${method.scheme} with ${method.hash} under the key`, error);
  }
}

/** An ECDSA value is r and s at the curve's size (6.4.3). Some signers drop the zeros that both start with. */
function padHalves(value: Octets, size: number): Octets {
  const half = value.length / 2;
  if (half >= size || !Number.isInteger(half)) return value;
  const padded = new Uint8Array(2 * size);
  padded.set(value.subarray(0, half), size - half);
  padded.set(value.subarray(half), 2 * size - half);
  return padded;
}
