// The bare public operation of RSA (RFC 8017, 5.2.2), which WebCrypto does not offer. It only explains failures.
import type { SignatureMethod } from "./algorithms.ts";
import { hexOf, withoutLeadingZeros } from "./der.ts";
import { readNumber } from "./jwk.ts";
import { isCryptoKey, type Key } from "./key.ts";
import { type KeyInput, readPublicKeys } from "./public-keys.ts";

/** Any method of RSA will do to import a key. */
export const SOME_RSA_METHOD: SignatureMethod = { uri: "", scheme: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };

// The work grows with the square of the modulus's length, and with the exponent's.
const MOST_MODULUS_BYTES = 2048;
const MOST_EXPONENT_BYTES = 8;

/**
 * The padded block that a value gives under each RSA key of the input whose size fits it. A key whose numbers cannot be
 * read, such as a CryptoKey that is not extractable, gives none.
 */
export async function recoverRsaBlock(input: KeyInput, value: Uint8Array): Promise<Uint8Array[]> {
  if (value.length > MOST_MODULUS_BYTES || (isCryptoKey(input) && !input.extractable)) return [];

  const blocks: Uint8Array[] = [];
  for (const key of readPublicKeys(input).filter(({ type }) => type === "RSA")) {
    const [modulus, exponent] = await numbersOf(key).catch(() => []);
    if (modulus?.length !== value.length || exponent.length > MOST_EXPONENT_BYTES) continue;

    const block = power(toBigInt(value), toBigInt(exponent), toBigInt(modulus));
    const pairs = block.toString(16).padStart(2 * value.length, "0").match(/../g)!;
    blocks.push(Uint8Array.from(pairs, (pair) => parseInt(pair, 16)));
  }
  return blocks;
}

async function numbersOf(key: Key): Promise<Uint8Array[]> {
  const { n, e } = await crypto.subtle.exportKey("jwk", await key.forMethod(SOME_RSA_METHOD, "verify"));
  return [n, e].map(readNumber).map(withoutLeadingZeros);
}

function toBigInt(bytes: Uint8Array): bigint {
  return BigInt(`0x0${hexOf(bytes)}`);
}

function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  if (modulus === 0n) return 0n;
  let result = 1n;
  for (const bit of exponent.toString(2)) result = result * result * (bit === "1" ? base : 1n) % modulus;
  return result;
}
