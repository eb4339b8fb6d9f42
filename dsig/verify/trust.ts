import { HASHES, type SignatureMethod } from "../algorithms.ts";
import { signatureError } from "../errors.ts";
import type { Key } from "../keys/key.ts";
import { type KeyInput, readPublicKeys } from "../keys/public-keys.ts";
import { type HmacKey, readSecret } from "../keys/secret.ts";
import type { Policy } from "../policy.ts";
import { checkStrength, isAuthentic } from "../signature-value.ts";
import { truncatedHmac } from "../syntax/crypto-methods.ts";

type Octets = Uint8Array<ArrayBuffer>;

/** The caller's keys, which are the only trust. Nothing in a document ever supplies a key. */
export class Trust {
  readonly #keys: { key: Key; index?: number }[];

  constructor(keys: readonly KeyInput[], hmacKey: HmacKey | undefined) {
    if (keys.length === 0 && !hmacKey) throw new TypeError('verify needs a key, in the option "keys" or "hmacKey"');
    this.#keys = keys.flatMap((input, index) => readPublicKeys(input).map((key) => ({ key, index })));
    if (hmacKey) this.#keys.push({ key: readSecret(hmacKey) });
  }

  /** Returns the index in `keys` of the key that made the value, or undefined for the HMAC key. */
  async authenticate(
    method: SignatureMethod,
    value: Octets,
    data: Octets,
    policy: Policy,
  ): Promise<number | undefined> {
    if (method.scheme === "HMAC" && value.length < HASHES[method.hash].bytes) throw truncatedHmac(method);
    let tried = 0, unusable: unknown;
    for (const { key, index } of this.#keys) {
      if (!key.fits(method)) continue;
      // One key that the runtime refuses must not stop the others of a rotation.
      const noteUnusable = (error: unknown): undefined => void (unusable ??= error);
      const cryptoKey = await key.forMethod(method, "verify").catch(noteUnusable);
      if (!cryptoKey) continue;
      tried++;
      if (!await isAuthentic(method, cryptoKey, value, data).catch(noteUnusable)) continue;
      checkStrength(cryptoKey, policy);
      return index;
    }
    if (unusable) throw unusable;
    if (tried > 0) {
      throw signatureError("The signature does not verify: another key made it, or SignedInfo has changed");
    }
    const option = method.scheme === "HMAC" ? "hmacKey" : "keys";
    throw signatureError(
      `The signature uses ${method.scheme} with ${method.hash}, and no key in "${option}" fits that`,
    );
  }
}
