import { type Hash, type Scheme, SIGNATURE_METHODS, type SignatureMethod } from "../algorithms.ts";
import { signatureError } from "../errors.ts";
import { CURVE_BYTES, isCryptoKey, type Key } from "../keys/key.ts";
import { readPrivateKey } from "../keys/private-key.ts";
import { publicKeyOf, readCertificates } from "../keys/public-keys.ts";
import { readSecret } from "../keys/secret.ts";
import type { Policy } from "../policy.ts";
import { checkStrength, isAuthentic, makeValue } from "../signature-value.ts";
import { checkHash } from "../syntax/crypto-methods.ts";
import type { SignOptions } from "./options.ts";

/** The caller's private key or secret, with the method that follows from it and the certificates that go with it. */
export class Signer {
  readonly method: SignatureMethod;
  readonly certificates: readonly Uint8Array[];
  readonly #key: Key;
  readonly #policy: Policy;

  constructor({ key, hmacKey, padding, certificate }: SignOptions, digest: Hash, policy: Policy) {
    if ((key === undefined) === (hmacKey === undefined)) throw new TypeError('sign needs one of "key" and "hmacKey"');
    this.#key = key === undefined ? readSecret(hmacKey!) : readPrivateKey(key);
    this.#policy = policy;
    this.certificates = certificate === undefined ? [] : readCertificates(certificate);

    const given = key ?? hmacKey, scheme = schemeOf(this.#key, padding);
    const ownHash = isCryptoKey(given) && !given.extractable
      ? (given.algorithm as RsaHashedKeyAlgorithm).hash?.name
      : undefined;
    this.method = SIGNATURE_METHODS.find((method) =>
      method.scheme === scheme && (scheme === "Ed25519" || method.hash === (ownHash ?? digest))
    )!;
    checkHash(this.method.hash, policy);
  }

  async sign(data: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
    const method = this.method, key = await this.#key.forMethod(method, "sign");
    if (!key) throw new TypeError(`The CryptoKey is not made for signing with ${method.scheme} and ${method.hash}`);
    checkStrength(key, this.#policy);
    const value = await makeValue(method, key, data);
    if (this.certificates.length > 0) {
      const certified = publicKeyOf(this.certificates[0]);
      const publicKey = certified.fits(method) && await certified.forMethod(method, "verify");
      if (!publicKey || !await isAuthentic(method, publicKey, value.slice(), data)) {
        throw signatureError("The certificate is not that of the signing key; in a chain, that one must come first");
      }
    }
    return value;
  }
}

function schemeOf({ type, scheme }: Key, padding: SignOptions["padding"]): Scheme {
  if (type === "unsupported") throw signatureError("The key is none of RSA, P-256, P-384, P-521 and Ed25519");
  if (type === "RSA") {
    return padding === "pss" ? "RSA-PSS" : padding ? "RSASSA-PKCS1-v1_5" : scheme ?? "RSASSA-PKCS1-v1_5";
  }
  if (padding) throw new TypeError(`The option "padding" belongs to RSA keys, not to ${type}`);
  return type in CURVE_BYTES ? "ECDSA" : type as Scheme;
}
