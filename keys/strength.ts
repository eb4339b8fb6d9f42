import type { ReadingPolicy } from "../tree/reading-policy.ts";
import { withoutLeadingZeros } from "./der.ts";
import { readNumber } from "./jwk.ts";
import type { KeyDetails } from "./key.ts";

type Policy = Pick<ReadingPolicy<"weak-keys">, "require">;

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
