import type { Rules } from "../../base/arguments.ts";
import { quote, XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import {
  type DigestName,
  type ForeignMethod,
  type Scheme,
  SIGNATURE_METHODS,
  type SignatureMethod,
} from "../../keys/algorithms.ts";
import { CERTIFICATE_FORMS, isCertificateInput, readCertificates } from "../../keys/certificate.ts";
import { KeyError, signatureError } from "../../keys/errors.ts";
import { publicKeyInfo } from "../../keys/key-numbers.ts";
import { isCryptoKey, type Key, type KeyDetails } from "../../keys/key.ts";
import type { NodeCertificate } from "../../keys/node-keys.ts";
import { PRIVATE_KEY, readPrivateKey } from "../../keys/private-key.ts";
import { checkPssMark, type PssMark } from "../../keys/pss.ts";
import { type KeyInput, publicKeyOf } from "../../keys/public-keys.ts";
import { SOME_RSA_METHOD } from "../../keys/rsa.ts";
import { HMAC_KEY, type HmacKey, readSecret } from "../../keys/secret.ts";
import { checkStrength } from "../../keys/strength.ts";
import type { Policy } from "../policy.ts";
import { checkPssRoom, isAuthentic, makeValue } from "../signature-value.ts";
import { checkHash } from "../syntax/crypto-methods.ts";
import { EXTERNAL_SIGNER, type ExternalSigner, prepareExternal } from "./external-signer.ts";

export type { ExternalSigner };

type Sign = (data: Octets) => Promise<Octets>;

/** What signs. Exactly one of `key`, `hmacKey` and `signer` is needed. */
export interface SignerOptions {
  /** The private key: PKCS #8, PKCS #1 or SEC 1 as PEM or DER, a JWK, a CryptoKey or a KeyObject. */
  key?: KeyInput;
  /** The secret for an HMAC signature. */
  hmacKey?: HmacKey;
  /** Your own way to sign, for a key that stays in a key service or that WebCrypto lacks. */
  signer?: ExternalSigner;
  /** The key's certificate, and any chain after it, to be written into KeyInfo. The signature is checked against it. */
  certificate?: string | Uint8Array | ArrayBuffer | NodeCertificate;
}

export const SIGNER_RULES: Rules<SignerOptions> = {
  key: PRIVATE_KEY,
  hmacKey: HMAC_KEY,
  signer: EXTERNAL_SIGNER,
  certificate: [isCertificateInput, CERTIFICATE_FORMS],
};

export const NOT_CERTIFIED = "The certificate is not that of the signing key; in a chain, that one must come first";

/** The caller's private key, secret or signer, with the certificates that go with it. */
export class Signer {
  readonly certificates: readonly Uint8Array[];
  readonly #external: ExternalSigner | undefined;
  readonly #key: Key | undefined;
  readonly #certified: Key | undefined;
  /** The hash of a CryptoKey that cannot be exported for another. */
  readonly #fixedHash: string | undefined;
  /** The private key, unless it is a CryptoKey that cannot be exported. */
  readonly #exportable: Key | undefined;
  readonly #policy: Policy;
  #publicKeyInfo: Promise<Uint8Array> | undefined;
  #pss: PssMark | undefined;

  constructor({ key, hmacKey, signer, certificate }: SignerOptions, policy: Policy) {
    if ([key, hmacKey, signer].filter((given) => given !== undefined).length !== 1) {
      throw new TypeError('Signing needs one of "key" and "hmacKey", or else "signer"');
    }
    this.#policy = policy;
    this.#external = signer;
    if (key !== undefined) ({ key: this.#key, pss: this.#pss } = readPrivateKey(key));
    if (hmacKey !== undefined) this.#key = readSecret(hmacKey);
    if (this.#key?.isSupported === false) {
      throw new KeyError(
        `The key is of the type ${this.#key.type}, and none of RSA, P-256, P-384, P-521 and Ed25519, ` +
          "with which WebCrypto signs; the option signer can use it",
      );
    }

    const given = key ?? hmacKey;
    if (isCryptoKey(given) && !given.extractable) this.#fixedHash = (given.algorithm as KeyDetails).hash?.name;
    else if (key !== undefined) this.#exportable = this.#key;

    this.certificates = certificate === undefined ? [] : readCertificates(certificate);
    this.#certified = certificate === undefined ? undefined : publicKeyOf(this.certificates[0]);
  }

  /** The public key, if the certificate has it or the private key can be exported. */
  publicKeyInfo(): Promise<Uint8Array> | undefined {
    if (this.#certified) return this.#publicKeyInfo ??= publicKeyInfo(this.#certified, "verify");
    return this.#exportable && (this.#publicKeyInfo ??= publicKeyInfo(this.#exportable, "sign"));
  }

  /** The method that follows from the key. A `padding` of "pkcs1" overrules the key's mark for PSS from here on. */
  preferredMethod(digest: DigestName, padding?: "pkcs1" | "pss"): { uri: string } {
    const type = this.#key?.type;
    if (padding && type !== "RSA") {
      throw new TypeError(`The option "padding" belongs to RSA keys, not to ${type ?? "a signer"}`);
    }
    if (!type) return { uri: this.#external!.algorithm };
    if (padding === "pkcs1") this.#pss = undefined;

    const rsaScheme = padding === "pss" || this.#pss ? "RSA-PSS" : "RSASSA-PKCS1-v1_5";
    const scheme = type === "RSA" ? rsaScheme : type.startsWith("P-") ? "ECDSA" : type as Scheme;
    const hash = scheme === "Ed25519" ? "SHA-512" : this.#fixedHash ?? this.#pss?.hash ?? digest;
    const method = SIGNATURE_METHODS.find((known) => known.scheme === scheme && known.hash === hash);
    if (!method) {
      throw new KeyError(`The key is tied to ${hash}, which is none of SHA-1, SHA-256, SHA-384 and SHA-512`);
    }
    checkHash(method.hash, this.#policy);
    return method;
  }

  /** Makes every check that needs no signature, and returns the function that signs. */
  async prepare(method: SignatureMethod | ForeignMethod): Promise<(data: Octets) => Promise<Uint8Array>> {
    const certified = this.#certified;
    const sign = this.#external
      ? prepareExternal(this.#external, method, certified, this.#policy)
      : await this.#prepareKey(this.#key!, method);
    if (!certified) return sign;
    if (this.#key && this.#key.type !== certified.type) throw new KeyError(NOT_CERTIFIED);

    // WebCrypto cannot check what a signer makes with an algorithm or curve that it lacks.
    if (!method.scheme || !certified.fits(method)) {
      if (certified.type === "RSA") {
        await checkStrength(await certified.forMethod(SOME_RSA_METHOD, "verify"), this.#policy);
      }
      return sign;
    }

    const publicKey = await certified.forMethod(method, "verify");
    await checkStrength(publicKey, this.#policy);
    return async (data) => {
      const value = await sign(data);
      if (await isAuthentic(method, publicKey, value, data)) return value;
      if (this.#key) throw new KeyError(NOT_CERTIFIED);
      throw signatureError(`${NOT_CERTIFIED}. Or the signer did not hash and sign as its algorithm says`);
    };
  }

  async #prepareKey(key: Key, method: SignatureMethod | ForeignMethod): Promise<Sign> {
    if (!method.scheme) {
      throw new XmlError(
        "policy",
        `The SignatureMethod ${quote(method.uri)} is not supported; the option signer can make it`,
      );
    }
    if (!key.fits(method)) {
      throw signatureError(`The SignatureMethod ${quote(method.uri)} does not fit the key, whose type is ${key.type}`);
    }
    if (this.#pss) checkPssMark(this.#pss, method);

    const cryptoKey = await key.forMethod(method, "sign");
    await checkStrength(cryptoKey, this.#policy);
    checkPssRoom(method, cryptoKey);
    return (data) => makeValue(method, cryptoKey, data);
  }
}
