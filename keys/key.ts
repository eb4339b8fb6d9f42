import type { Hash, SignatureMethod } from "./algorithms.ts";
import { cryptoError, keyError } from "./errors.ts";
import { bareJwk } from "./jwk.ts";

export type KeyData =
  | { readonly format: "spki" | "pkcs8" | "raw"; readonly data: Uint8Array<ArrayBuffer> }
  | { readonly format: "jwk"; readonly data: JsonWebKey };

/** What WebCrypto tells of a key, whatever its type. */
export type KeyDetails = KeyAlgorithm & Partial<RsaHashedKeyAlgorithm & EcKeyAlgorithm>;

/** A way to sign, or to decrypt. */
type Method = SignatureMethod | { readonly scheme: "RSA-OAEP"; readonly hash: Hash };

/** A CryptoKey cannot serve the method that is asked of it. The message tells nothing of the key but its algorithm. */
export class UnfitKeyError extends TypeError {}

/** A key in any form that callers have. WebCrypto ties a key to one scheme and hash, so it is imported for each. */
export class Key {
  /** "RSA", "HMAC", the name of a curve, or that of a type which WebCrypto lacks. */
  readonly type: string;
  /** Data is made only for a key that is tried, which of thousands may be few. */
  readonly #source: CryptoKey | (() => KeyData);
  readonly #imported = new Map<string, Promise<CryptoKey>>();

  constructor(type: string, source: CryptoKey | (() => KeyData)) {
    this.type = type;
    this.#source = source;
  }

  static from(key: CryptoKey): Key {
    const { name, namedCurve }: KeyDetails = key.algorithm;
    return new Key(name === "ECDSA" ? namedCurve! : /^RSA(SSA|-PSS)/.test(name) ? "RSA" : name, key);
  }

  /** It is undefined for a CryptoKey. */
  get data(): KeyData | undefined {
    return isCryptoKey(this.#source) ? undefined : this.#source();
  }

  get isSupported(): boolean {
    return /^(RSA|P-256|P-384|P-521|Ed25519|HMAC)$/.test(this.type);
  }

  /** Only a CryptoKey can be barred from a use, whatever the method. */
  serves(usage: KeyUsage): boolean {
    const source = this.#source;
    return !isCryptoKey(source) || source.extractable || source.usages.includes(usage);
  }

  /** The schemes of a type never overlap with those of another, so a public key can never serve as an HMAC secret. */
  fits({ scheme }: SignatureMethod): boolean {
    if (scheme === "ECDSA") return this.isSupported && this.type.startsWith("P-");
    return this.type === (scheme.startsWith("RSA") ? "RSA" : scheme);
  }

  /** The key as WebCrypto needs it for a method that it fits. */
  forMethod(method: Method, usage: "sign" | "verify" | "decrypt"): Promise<CryptoKey> {
    const id = method.scheme + method.hash;
    if (!this.#imported.has(id)) this.#imported.set(id, this.#import(method, usage));
    return this.#imported.get(id)!;
  }

  async #import({ scheme, hash }: Method, usage: KeyUsage): Promise<CryptoKey> {
    const source = this.#source;
    if (isCryptoKey(source)) {
      const own: KeyDetails = source.algorithm;
      const ownHash = own.hash?.name ?? hash;
      if (own.name === scheme && ownHash === hash && source.usages.includes(usage)) return source;
      if (!source.extractable) {
        throw new UnfitKeyError(
          `The CryptoKey is made to ${source.usages.join(" and ") || "do nothing"} with ${own.name} and ${ownHash}, ` +
            `and cannot be exported to ${usage} with ${scheme} and ${hash}`,
        );
      }
    }

    try {
      const { format, data } = this.data ??
        { format: "jwk", data: bareJwk(await crypto.subtle.exportKey("jwk", source as CryptoKey)) };
      const algorithm = { name: scheme, hash, namedCurve: this.type };
      // It is extractable so that its modulus can be read, and is never handed out.
      return await crypto.subtle.importKey(format as "jwk", data as JsonWebKey, algorithm, true, [usage]);
    } catch (error) {
      throw cryptoError("A key or certificate is damaged, or this runtime cannot use it", error, keyError);
    }
  }
}

export function isCryptoKey(value: unknown): value is CryptoKey {
  return Object.prototype.toString.call(value) === "[object CryptoKey]";
}
