// What the keys show about a SignatureValue without any trial.
import { equalBytes } from "../../base/bytes.ts";
import { unlessRejected, type XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import type { ForeignMethod, SignatureMethod } from "../../keys/algorithms.ts";
import { describeCertificate } from "../../keys/certificate.ts";
import { isCryptoKey, Key } from "../../keys/key.ts";
import { isPublicKey, type KeyInput, readPublicKeys } from "../../keys/public-keys.ts";
import { recoverRsaBlock } from "../../keys/rsa.ts";
import type { TrustedKey } from "../verify/trust.ts";
import { type Finding, refused } from "./findings.ts";
import { type Padding, paddingOf } from "./rsa-padding.ts";
import type { Subject } from "./subject.ts";

/** Opening an RSA value without WebCrypto costs this many of its calls. */
const OPENING_CALLS = 8;

/** A SignatureValue that none of the caller's keys accepts. */
export interface Failure {
  readonly subject: Subject;
  readonly method: SignatureMethod | ForeignMethod;
  readonly value: Octets;
  readonly keys: readonly TrustedKey[];
  /** Readable ones of KeyInfo. They serve to name a signer, and never to trust one. */
  readonly certificates: readonly Octets[];
  readonly error: XmlError;
}

export interface KeyEvidence {
  /** What an RSA value shows under the key that made it: that of `stranger`, or else one of the caller's. */
  readonly padding?: Padding;
  readonly stranger?: Octets;
  /** No key at hand made the value, so no trial can succeed. */
  readonly isHopeless?: boolean;
  /** What to say if none does. */
  readonly finding?: Finding;
}

export async function weighKeys(failure: Failure): Promise<KeyEvidence> {
  const { method, keys, error } = failure;
  const inputs = keys.filter((key): key is KeyInput => isPublicKey(key));
  if (!method.scheme || method.scheme === "HMAC" || inputs.length < keys.length) return {};

  const own = inputs.flatMap((key) => readPublicKeys(key, keys.length));
  if (keys.length === 0 || own.some((key) => !key.isSupported)) return { finding: refused(error) };
  if (method.scheme.startsWith("RSA")) return await weighRsa(failure, inputs, method);
  return own.some((key) => key.fits(method)) ? {} : { finding: await wrongKey(undefined) };
}

async function weighRsa(failure: Failure, keys: readonly KeyInput[], method: SignatureMethod): Promise<KeyEvidence> {
  const { value, certificates, subject: { bench: { effort } } } = failure;
  const blocksOf = (key: KeyInput): Promise<Uint8Array[]> => {
    effort.spend(0, OPENING_CALLS);
    return recoverRsaBlock(key, value);
  };

  const ownBlocks: Uint8Array[] = [];
  for (const key of keys) {
    if (effort.isSpent) return {};
    for (const block of await blocksOf(key)) {
      const padding = await paddingOf(block);
      if (padding) return { padding };
      ownBlocks.push(block);
    }
  }
  if (keys.some((key) => isCryptoKey(key) && !key.extractable && Key.from(key).fits(method))) return {};

  let showsOwnKey = false;
  for (const stranger of certificates) {
    for (const block of await blocksOf(stranger)) {
      const padding = await paddingOf(block);
      if (padding) return { padding, stranger, finding: await wrongKey(stranger) };
      showsOwnKey ||= ownBlocks.some((each) => equalBytes(each, block));
    }
  }
  return { isHopeless: true, finding: showsOwnKey ? { ...DAMAGED_VALUE } : await wrongKey(undefined) };
}

const DAMAGED_VALUE: Finding = {
  cause: "signed-info-changed",
  message: "The document shows a certificate with your key, but that key did not make its SignatureValue. Either the " +
    "value changed after signing, or the signer's private key is not that of its certificate. Ask the sender.",
};

export async function wrongKey(certificate: Octets | undefined): Promise<Finding> {
  const facts = certificate && await unlessRejected(() => describeCertificate(certificate));
  const message = facts
    ? "None of your keys made the signature. It was made with the key of a certificate in the document: " +
      `subject ${facts.subject}; valid from ${facts.notBefore} to ${facts.notAfter}; ` +
      `SHA-256 fingerprint ${facts.fingerprint}. Anyone can put a certificate there, so trust it only once the ` +
      "signer has confirmed that fingerprint through another channel."
    : "None of your keys can have made this SignatureValue: another key signed, or the value is damaged. Ask the " +
      "signer for the present certificate.";
  return { cause: "wrong-key", message };
}
