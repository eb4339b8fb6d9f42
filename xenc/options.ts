import { arrayOf, FUNCTION, type Rules } from "../base/arguments.ts";
import type { Limits } from "../base/limits.ts";
import { PRIVATE_KEY } from "../keys/private-key.ts";
import type { KeyInput } from "../keys/public-keys.ts";
import type { ReadingPolicy } from "../tree/reading-policy.ts";
import type { WrappedKey } from "./encrypted-key.ts";

/** What decrypts. One of `keys` and `decryptKey` is needed. */
export interface DecryptOptions {
  /** Your private RSA keys, in any form that `sign` takes as `key`. Give the old and the new one during a rollover. */
  keys?: readonly KeyInput[];
  /**
   * Instead of `keys`: decrypts an AES key with a key service, or in a way that WebCrypto lacks. Throw if it is not for
   * your key. What you throw is not passed on, so log it yourself.
   */
  decryptKey?(wrapped: WrappedKey): Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
  /** What to accept that is refused by default: AES-CBC, RSA keys under 2,048 bits, and a DOCTYPE. */
  allow?: readonly ("cbc" | "weak-keys" | "doctype")[];
  /** Overrides of the default limits. `encryptedKeys` bounds the private-key operations of one call, and is 64. */
  limits?: Partial<Limits & { encryptedKeys: number }>;
}

export type KeyOptions = Pick<DecryptOptions, "keys" | "decryptKey">;
export type DecryptionPolicy = Pick<
  ReadingPolicy<"cbc" | "weak-keys", Limits & typeof DECRYPTION_LIMITS>,
  "limits" | "require" | "parse"
>;

export const DECRYPTION_LIMITS = { encryptedKeys: 64 };

export const KEY_RULES: Rules<KeyOptions> = { keys: /* @__PURE__ */ arrayOf(PRIVATE_KEY), decryptKey: FUNCTION };

export function canDecrypt({ keys, decryptKey }: KeyOptions): boolean {
  if (keys && decryptKey) throw new TypeError('The option "decryptKey" does not go with "keys"');
  return Boolean(keys?.length || decryptKey);
}
