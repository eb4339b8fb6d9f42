import type { XmlError } from "../../base/error.ts";
import type { Scheme, SignatureMethod } from "../algorithms.ts";
import { signatureError } from "../errors.ts";

/** What a key is for. The curves have their names in WebCrypto. */
export type KeyType = "RSA" | "P-256" | "P-384" | "P-521" | "Ed25519" | "HMAC" | "unsupported";

/** The length of each half of an ECDSA value. */
export const CURVE_BYTES: Partial<Record<string, number>> = { "P-256": 32, "P-384": 48, "P-521": 66 };

type KeyData =
  | { readonly format: "spki" | "pkcs8" | "raw"; readonly data: Uint8Array<ArrayBuffer> }
  | { readonly format: "jwk"; readonly data: JsonWebKey };

/** A key in any form that callers have. WebCrypto ties a key to one scheme and hash, so it is imported for each. */
export class Key {
  readonly type: KeyType;
  /** The scheme that the key itself asks for, if it does. */
  readonly scheme: Scheme | undefined;
  readonly #source: KeyData | CryptoKey;
  readonly #imported = new Map<string, CryptoKey>();

  constructor(type: KeyType, source: KeyData | CryptoKey, scheme?: Scheme) {
    this.type = type;
    this.scheme = scheme;
    this.#source = source;
  }

  static from(key: CryptoKey): Key {
    const { name, namedCurve = "" } = key.algorithm as { name: string; namedCurve?: string };
    const type = name === "ECDSA" ? namedCurve : /^RSA(SSA|-PSS)/.test(name) ? "RSA" : name;
    return new Key(keyType(type), key, name as Scheme);
  }

  /** The schemes of a type never overlap with those of another, so a public key can never serve as an HMAC secret. */
  fits({ scheme }: SignatureMethod): boolean {
    if (scheme === "ECDSA") return this.type in CURVE_BYTES;
    return this.type === (scheme.startsWith("RSA") ? "RSA" : scheme);
  }

  /** Returns undefined for a CryptoKey that was made for another scheme, hash or use, and cannot be exported. */
  async forMethod({ scheme, hash }: SignatureMethod, usage: "sign" | "verify"): Promise<CryptoKey | undefined> {
    let source = this.#source;
    if ("algorithm" in source) {
      const own = source.algorithm as { name: string; hash?: { name: string } };
      if (own.name === scheme && (own.hash?.name ?? hash) === hash && source.usages.includes(usage)) return source;
      if (!source.extractable) return undefined;
      source = { format: "jwk", data: bareJwk(await crypto.subtle.exportKey("jwk", source)) };
    }
    const id = `${scheme} ${hash}`, algorithm = { name: scheme, hash, namedCurve: this.type };
    const key = this.#imported.get(id) ?? await importKey(source, algorithm, usage);
    this.#imported.set(id, key);
    return key;
  }
}

export function keyType(name: string | undefined): KeyType {
  return /^(RSA|P-256|P-384|P-521|Ed25519|HMAC)$/.test(name ?? "") ? name as KeyType : "unsupported";
}

export function isCryptoKey(value: unknown): value is CryptoKey {
  return Object.prototype.toString.call(value) === "[object CryptoKey]";
}

/** The key without the members that tie it to one JOSE algorithm or use. */
export function bareJwk({ kty, crv, n, e, x, y, k, d, p, q, dp, dq, qi }: JsonWebKey): JsonWebKey {
  const members = Object.entries({ kty, crv, n, e, x, y, k, d, p, q, dp, dq, qi });
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

async function importKey(source: KeyData, algorithm: Algorithm, usage: KeyUsage): Promise<CryptoKey> {
  try {
    return source.format === "jwk"
      ? await crypto.subtle.importKey("jwk", source.data, algorithm, false, [usage])
      : await crypto.subtle.importKey(source.format, source.data, algorithm, false, [usage]);
  } catch (error) {
    throw cryptoError("A key or certificate is damaged, or this runtime cannot use it", error);
  }
}

export function cryptoError(problem: string, cause: unknown): XmlError {
  return Object.assign(signatureError(`${problem}: ${cause instanceof Error ? cause.message : cause}`), { cause });
}
