import { isObject, type Rule } from "../../base/arguments.ts";
import { quote, XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { type ForeignMethod, HASHES, type SignatureMethod } from "../../keys/algorithms.ts";
import { readDerValue } from "../../keys/ecdsa.ts";
import { cryptoError, keyError, signatureError } from "../../keys/errors.ts";
import { Key, UnfitKeyError } from "../../keys/key.ts";
import { isPublicKey, type KeyInput, readPublicKeys } from "../../keys/public-keys.ts";
import { type HmacKey, readSecret } from "../../keys/secret.ts";
import { checkStrength } from "../../keys/strength.ts";
import type { Policy } from "../policy.ts";
import { isAuthentic, valueLength } from "../signature-value.ts";
import { truncatedHmac } from "../syntax/crypto-methods.ts";

/** A certificate or public key, or your own check for what WebCrypto lacks: brainpool, SHA-224, a key in an HSM. */
export type TrustedKey = KeyInput | {
  /**
   * Whether your key made `signature` over `data`. Only `true` is a yes. `algorithm` is the SignatureMethod's URI, which
   * the document chooses: say no to any that you do not expect. It is never an HMAC or MD5.
   */
  verifySignature(
    job: { algorithm: string; data: Uint8Array<ArrayBuffer>; signature: Uint8Array<ArrayBuffer> },
  ): boolean | Promise<boolean>;
};

type Verifier = Exclude<TrustedKey, KeyInput>;

export const TRUSTED_KEY: Rule = [
  (value) => isVerifier(value) || isPublicKey(value),
  "a certificate or public key: a string, bytes, a JWK, a CryptoKey, a KeyObject or { verifySignature } " +
  "(a secret goes into hmacKey)",
];

function isVerifier(value: unknown): value is Verifier {
  return isObject(value) && typeof value.verifySignature === "function";
}

/** The entry that verified a signature. It has no members for the HMAC key. */
interface Entry {
  readonly keyIndex?: number;
  readonly key?: TrustedKey;
}

interface Candidate {
  readonly checker: Key | Verifier;
  readonly entry: Entry;
}

const REMEDY = "a key with verifySignature can check it";

/** The caller's keys, which are the only trust. Nothing in a document ever supplies a key. */
export class Trust {
  /** The last to succeed comes first, since one key tends to sign a whole batch. */
  #candidates: readonly Candidate[];
  readonly #source: string;

  /** `source` is the option that the keys came from. */
  constructor(keys: readonly TrustedKey[], hmacKey: HmacKey | undefined, source = "keys") {
    this.#source = source;
    this.#candidates = keys.flatMap((key, keyIndex) => {
      const entry = { keyIndex, key };
      try {
        const checkers = isVerifier(key) ? [key] : readPublicKeys(key, keys.length);
        return checkers.map((checker): Candidate => ({ checker, entry }));
      } catch (error) {
        throw cryptoError(this.#nameOf(entry), error, keyError);
      }
    }).concat(hmacKey ? { checker: readSecret(hmacKey), entry: {} } : []);
  }

  /** Returns the entry whose key made the value, or throws the likeliest reason why none did. */
  async authenticate(
    method: SignatureMethod | ForeignMethod,
    value: Octets,
    data: Octets,
    policy: Policy,
  ): Promise<Entry> {
    if (method.scheme === "HMAC" && value.length < HASHES[method.hash].bytes) throw truncatedHmac(method);

    // The length of the values of each key that was tried.
    const lengths = new Set<number>();
    let unusable: XmlError | undefined;
    for (const candidate of this.#candidates) {
      const { checker, entry } = candidate;
      if (checker instanceof Key) {
        if (!method.scheme || !checker.fits(method)) continue;
        let key: CryptoKey;
        try {
          key = await checker.forMethod(method, "verify");
          lengths.add(valueLength(method, key));
          if (!await isAuthentic(method, key, value, data)) continue;
        } catch (error) {
          // One key that the runtime refuses must not stop the others of a rotation.
          const reason = error instanceof UnfitKeyError ? signatureError(error.message) : error;
          unusable ??= cryptoError(this.#nameOf(entry), reason, checker.serves("verify") ? signatureError : keyError);
          continue;
        }
        await checkStrength(key, policy);
      } else {
        if (method.scheme === "HMAC") continue;
        lengths.add(value.length);
        const job = { algorithm: method.uri, data: data.slice(), signature: value.slice() };
        if (await checker.verifySignature(job) !== true) continue;
      }

      const all = this.#candidates;
      if (candidate !== all[0]) this.#candidates = [candidate, ...all.filter((other) => other !== candidate)];
      return entry;
    }
    throw unusable ?? this.#refusal(method, value, lengths);
  }

  #refusal(method: SignatureMethod | ForeignMethod, value: Octets, lengths: Set<number>): XmlError {
    const { uri, scheme } = method;
    if (this.#candidates.length === 0) return signatureError(`There is no key in "${this.#source}" for the signature`);
    if (lengths.size > 0) return signatureError(mismatch(method, value, lengths) + this.#lacking(scheme === "ECDSA"));

    if (!scheme) {
      const name = /\bdsa/.test(uri) ? " (DSA)" : "";
      return new XmlError("policy", `The SignatureMethod ${quote(uri)}${name} is not supported; ${REMEDY}`);
    }
    const option = scheme === "HMAC" ? "hmacKey" : this.#source;
    // A document chooses its method, so the keys are at fault only if they could verify no document at all.
    const isHopeless = this.#candidates.every(({ checker }) => checker instanceof Key && !checker.isSupported);
    return (isHopeless ? keyError : signatureError)(
      `The signature uses ${scheme} with ${method.hash}, and no key in "${option}" fits that` +
        this.#lacking(scheme !== "HMAC"),
    );
  }

  /** Names a key that could not be tried, if it may be the signer's. */
  #lacking(matters: boolean): string {
    for (const { checker, entry } of matters ? this.#candidates : []) {
      if (!(checker instanceof Key) || checker.isSupported) continue;
      return `; ${this.#nameOf(entry)} is of the type ${checker.type}, which WebCrypto lacks, but ${REMEDY}`;
    }
    return "";
  }

  #nameOf({ keyIndex }: Entry): string {
    return keyIndex === undefined ? "hmacKey" : `${this.#source}[${keyIndex}]`;
  }
}

function mismatch({ scheme }: SignatureMethod | ForeignMethod, value: Octets, lengths: Set<number>): string {
  const cause = scheme === "ECDSA" && readDerValue(value)
    ? `its SignatureValue of ${value.length} bytes is in DER, where the signer must write r and s side by side`
    : lengths.has(value.length)
    ? "another key made it, or SignedInfo has changed"
    : `its SignatureValue has ${value.length} bytes, not ${
      [...lengths].join(" or ")
    }, so another key made it, or it is damaged`;
  return `The signature does not verify: ${cause}`;
}
