// Why a SignedInfo is not authentic: an accident, the key, or a change.
import { equalBytes } from "../../base/bytes.ts";
import { unlessRejected, type XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { type ForeignMethod, SIGNATURE_METHODS, type SignatureMethod } from "../../keys/algorithms.ts";
import { describeCertificate } from "../../keys/certificate.ts";
import { inferCurveBytes, joinHalves, readDerValue } from "../../keys/ecdsa.ts";
import { isCryptoKey, Key } from "../../keys/key.ts";
import { isPublicKey, type KeyInput, readPublicKeys } from "../../keys/public-keys.ts";
import { recoverRsaBlock } from "../../keys/rsa.ts";
import type { HmacKey } from "../../keys/secret.ts";
import { Trust, type TrustedKey } from "../verify/trust.ts";
import { type Finding, type Proof, searched } from "./findings.ts";
import { isPadded } from "./rsa-padding.ts";
import type { Search } from "./search.ts";
import type { Subject } from "./subject.ts";
import type { Workbench } from "./workbench.ts";

/** Of the certificates that a document shows, this many are tried. */
const MOST_CERTIFICATES = 5;

/** A SignatureValue that none of the caller's keys accepts. */
export interface Failure {
  readonly subject: Subject;
  readonly method: SignatureMethod | ForeignMethod;
  readonly value: Octets;
  readonly keys: readonly TrustedKey[];
  readonly hmacKey: HmacKey | undefined;
  /** Those of KeyInfo. They serve to name a signer, and never to trust one. */
  readonly certificates: readonly Octets[];
  readonly error: XmlError;
}

/** Without a `finding`, the proof shows that one of the caller's keys did sign. */
export interface Verdict {
  readonly proof?: Proof;
  readonly finding?: Finding;
}

export async function explainSignedInfo(failure: Failure, search: Search, bench: Workbench): Promise<Verdict> {
  const { subject, method, value, keys, hmacKey } = failure;
  const certificates = failure.certificates.slice(0, MOST_CERTIFICATES).filter(isReadable);
  const trust = new Trust([...keys, ...certificates], hmacKey);
  // The caller's own code is asked only about the method that the document names. Under another, a certificate that
  // fits would not show that none of the caller's keys does.
  const forOtherMethods = keys.every(isPublicKey) ? trust : new Trust(keys.filter(isPublicKey), hmacKey);

  let stranger: Octets | undefined;
  async function holds(bytes: Octets, claimed = method, claimedValue = value): Promise<boolean> {
    bench.spend(0, 1 + certificates.length);
    const asked = claimed === method ? trust : forOtherMethods;
    const entry = await unlessRejected(() => asked.authenticate(claimed, claimedValue, bytes, bench.policy));
    stranger = certificates.find((certificate) => certificate === entry?.key);
    return entry !== undefined;
  }

  if (await holds(subject.bytes)) return { finding: await wrongKey(stranger) };
  const evidence = await weighKeys(failure, certificates, bench);
  if (evidence.isHopeless) return { finding: evidence.finding ?? await wrongKey(undefined) };

  let proof: Proof | undefined;
  for (const [undoing, claimed, claimedValue] of misstatements(method, value)) {
    if (!proof && await holds(subject.bytes, claimed, claimedValue)) proof = { cause: "other-method", undoing };
  }
  const outcome = proof ? { proof, wasCutShort: false } : await search.explain(subject, holds);
  if (outcome.proof) return { proof: outcome.proof, finding: stranger && await wrongKey(stranger) };
  return { finding: evidence.finding ?? changed(evidence.isKeyRight, outcome.wasCutShort, failure.error) };
}

/** Other methods and forms of value that a signer may have used, with the same key. */
function misstatements(
  method: SignatureMethod | ForeignMethod,
  value: Octets,
): [undoing: string, method: SignatureMethod, value: Octets][] {
  if (!method.scheme) return [];
  const halves = method.scheme === "ECDSA" && readDerValue(value);
  if (halves) {
    const undoing = "if its SignatureValue is read as DER, and not as r and s side by side";
    return [[undoing, method, joinHalves(halves, inferCurveBytes(halves))]];
  }

  const family = method.scheme.slice(0, "RSA".length);
  return SIGNATURE_METHODS.filter(({ scheme, uri }) => uri !== method.uri && scheme.startsWith(family))
    .map((other) => [`under ${other.scheme} with ${other.hash}, which is not its SignatureMethod`, other, value]);
}

/** What the keys show without any trial. */
interface Evidence {
  readonly isKeyRight?: boolean;
  /** No key at hand made the value, so no trial can succeed. */
  readonly isHopeless?: boolean;
  /** What to say if none does. */
  readonly finding?: Finding;
}

async function weighKeys(failure: Failure, certificates: Octets[], bench: Workbench): Promise<Evidence> {
  const { method, value, keys, error } = failure;
  if (!method.scheme || method.scheme === "HMAC") return {};

  const inputs = keys.filter((key): key is KeyInput => isPublicKey(key));
  const own = inputs.flatMap((key) => readPublicKeys(key, keys.length));
  const fitting = own.filter((key) => key.fits(method));
  if (inputs.length < keys.length) return {};
  if (keys.length === 0 || own.some((key) => !key.isSupported)) {
    return { finding: { cause: "refused", message: error.message } };
  }
  if (!method.scheme.startsWith("RSA")) return fitting.length > 0 ? {} : { finding: await wrongKey(undefined) };

  const blocksOf = async (key: KeyInput): Promise<Uint8Array[]> => {
    bench.spend(0, 4);
    return await recoverRsaBlock(key, value);
  };
  const ownBlocks: Uint8Array[] = [];
  for (const key of inputs) {
    if (bench.isSpent) return {};
    for (const block of await blocksOf(key)) {
      if (await isPadded(block, method)) return { isKeyRight: true };
      ownBlocks.push(block);
    }
  }
  if (inputs.some((key) => isCryptoKey(key) && !key.extractable && Key.from(key).fits(method))) return {};

  let showsOwnKey = false;
  for (const certificate of certificates) {
    for (const block of await blocksOf(certificate)) {
      if (await isPadded(block, method)) return { finding: await wrongKey(certificate) };
      showsOwnKey ||= ownBlocks.some((each) => equalBytes(each, block));
    }
  }
  return { isHopeless: true, finding: showsOwnKey ? { ...DAMAGED_VALUE } : undefined };
}

const DAMAGED_VALUE: Finding = {
  cause: "signed-info-changed",
  message: "The document shows a certificate with your key, but that key did not make its SignatureValue. Either the " +
    "value changed after signing, or the signer's private key is not that of its certificate. Ask the sender.",
};

async function wrongKey(certificate: Octets | undefined): Promise<Finding> {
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

function changed(isKeyRight: boolean | undefined, wasCutShort: boolean, { message }: XmlError): Finding {
  const fact = isKeyRight
    ? "The key is right, as the padding of the RSA value shows, but SignedInfo is not what it signed."
    : `${message}. The value does not show whether the key is right.`;
  const advice = `${isKeyRight ? "Ask" : "Check your key, and ask"} the sender for the document as it was signed.`;
  return { cause: "signed-info-changed", message: `${fact} ${searched(wasCutShort)} ${advice}` };
}

function isReadable(certificate: Octets): boolean {
  try {
    return readPublicKeys(certificate).length > 0;
  } catch {
    return false;
  }
}
