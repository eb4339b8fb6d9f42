// The caller's private keys, and what each would do with a wrapped key.
import { isBytes, viewOf } from "../base/arguments.ts";
import { XmlError } from "../base/error.ts";
import type { Octets } from "../base/octets.ts";
import { type Hash, HASH_NAMES } from "../keys/algorithms.ts";
import { cryptoError, KeyError, keyError } from "../keys/errors.ts";
import { isCryptoKey, type Key, type KeyDetails } from "../keys/key.ts";
import { readPrivateKey } from "../keys/private-key.ts";
import type { KeyInput } from "../keys/public-keys.ts";
import { checkStrength } from "../keys/strength.ts";
import { RSA_1_5, type WrappedKey } from "./encrypted-key.ts";
import type { DecryptionPolicy, KeyOptions } from "./options.ts";

/** One private-key operation. It gives the AES key, or undefined for any failure. */
export type Attempt = () => Promise<Octets | undefined>;

interface OwnKey {
  readonly key: Key;
  /** The hash of a CryptoKey that cannot be exported for another. */
  readonly fixedHash: string | undefined;
}

export class Unwrapper {
  readonly #options: KeyOptions;
  readonly #policy: DecryptionPolicy;
  readonly #keys: readonly OwnKey[];

  constructor(options: KeyOptions, policy: DecryptionPolicy) {
    this.#options = options;
    this.#policy = policy;
    this.#keys = options.keys?.map(readOwnKey) ?? [];
  }

  /** Makes every check that needs no private-key operation. */
  async attemptsOn(wrapped: WrappedKey): Promise<Attempt[]> {
    if (this.#options.decryptKey) return [() => this.#ask(wrapped)];

    const hash = hashFor(wrapped);
    const fitting = this.#keys.filter(({ fixedHash = hash }) => fixedHash === hash);
    if (fitting.length === 0) {
      throw new XmlError("policy", `The sender used RSA-OAEP with ${hash}, and each CryptoKey is tied to another hash`);
    }

    const attempts: Attempt[] = [];
    for (const { key } of fitting) {
      const cryptoKey = await key.forMethod({ scheme: "RSA-OAEP", hash }, "decrypt");
      await checkStrength(cryptoKey, this.#policy);
      attempts.push(() => decryptOaep(wrapped, cryptoKey));
    }
    return attempts;
  }

  async #ask(wrapped: WrappedKey): Promise<Octets | undefined> {
    try {
      const secret = await this.#options.decryptKey!(wrapped);
      return isBytes(secret) ? viewOf(secret).slice() : undefined;
    } catch {
      return undefined;
    }
  }
}

function readOwnKey(input: KeyInput, index: number): OwnKey {
  let key: Key;
  try {
    ({ key } = readPrivateKey(input));
  } catch (error) {
    throw cryptoError(`keys[${index}]`, error, keyError);
  }
  if (!/^RSA(-OAEP)?$/.test(key.type)) {
    throw new KeyError(`keys[${index}] is of the type ${key.type}, and only an RSA key can decrypt`);
  }
  if (!key.serves("decrypt")) {
    throw new KeyError(
      `keys[${index}] is a CryptoKey that is not made to decrypt with RSA-OAEP, and cannot be exported`,
    );
  }

  const isFixed = isCryptoKey(input) && !input.extractable;
  return { key, fixedHash: isFixed ? (input.algorithm as KeyDetails).hash?.name : undefined };
}

/** WebCrypto has only OAEP, with one hash for the digest and the mask. */
function hashFor({ algorithm, digest, mask }: WrappedKey): Hash {
  const hash = HASH_NAMES.find((name) => name === digest && name === mask);
  if (hash) return hash;

  const method = algorithm === RSA_1_5
    ? "The key transport rsa-1_5 (RSA PKCS #1 v1.5)"
    : `RSA-OAEP with the digest ${digest} and the mask ${mask}`;
  const remedy = "have the sender use RSA-OAEP with one hash for digest and mask, or pass the option decryptKey";
  throw new XmlError("policy", `${method} is not in WebCrypto; ${remedy}`);
}

async function decryptOaep({ label, ciphertext }: WrappedKey, key: CryptoKey): Promise<Octets | undefined> {
  try {
    return new Uint8Array(await crypto.subtle.decrypt({ name: "RSA-OAEP", label }, key, ciphertext));
  } catch {
    return undefined;
  }
}
