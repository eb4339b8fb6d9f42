// Why a SignedInfo is not authentic: an accident, the key, or a change.
import { equalBytes } from "../../base/bytes.ts";
import { unlessRejected } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { HASH_NAMES } from "../../keys/algorithms.ts";
import { isPublicKey } from "../../keys/public-keys.ts";
import type { Reference } from "../syntax/reference.ts";
import { Trust } from "../verify/trust.ts";
import {
  endsInDigest,
  evidentReading,
  otherReadings,
  type Reading,
  signedInstead,
  type Substitute,
} from "./accidents/signature-value.ts";
import { cluesIn } from "./clues.ts";
import { type Finding, type Proof, STORIES, unexplained } from "./findings.ts";
import { type Failure, type KeyEvidence, weighKeys, wrongKey } from "./key-evidence.ts";
import type { Search } from "./search.ts";

/** Checking a signature costs more than the call of WebCrypto that a digest does. */
const CHECK_CALLS = 3;

export interface Verdict {
  /** For each accident that had to be undone, the proofs that give the same bytes. */
  readonly accidents: readonly (readonly Proof[])[];
  /** The SignedInfo that one of the caller's keys is shown to have signed. Without it there is a `finding`. */
  readonly authentic?: Octets;
  readonly finding?: Finding;
}

export async function explainSignedInfo(
  failure: Failure,
  references: readonly Reference[],
  search: Search,
): Promise<Verdict> {
  const { subject, method, value } = failure;
  const named: Reading = { method, value };
  const checker = new Checker(failure);
  if (await checker.holds(named, subject.bytes)) return await checker.verdict([], subject.bytes);

  const evidence = await weighKeys(failure);
  checker.opener = evidence.stranger;

  const evident = evidentReading(failure, evidence.padding);
  for (const reading of evident ? [evident] : otherReadings(failure)) {
    if (await checker.holds(reading, subject.bytes)) return await checker.verdict(misstated(reading), subject.bytes);
  }
  if (evidence.isHopeless) return { accidents: [], finding: evidence.finding };

  const reading = evident ?? named;
  const holds = (bytes: Octets): Promise<boolean> => checker.holds(reading, bytes);
  const other = await signedInstead(subject, references, reading, holds);
  if (other) return { accidents: [], finding: checker.stranger ? await wrongKey(checker.stranger) : signsOther(other) };

  const { proofs, bytes, wasCutShort } = await search.explain(subject, holds);
  if (bytes) return await checker.verdict([proofs, ...misstated(reading)], bytes);
  return { accidents: [], finding: evidence.finding ?? await changed(failure, evidence, wasCutShort) };
}

/** Asks the caller's keys and the document's certificates, and remembers which of them said yes. */
class Checker {
  /** The certificate whose key made the value that held last, unless it was one of the caller's. */
  stranger: Octets | undefined;
  /** The same for the key that opened the RSA value. */
  opener: Octets | undefined;
  readonly #failure: Failure;
  readonly #trust: Trust;
  readonly #forOtherMethods: Trust;

  constructor(failure: Failure) {
    const { keys, certificates, subject: { bench: { options: { hmacKey } } } } = failure;
    this.#failure = failure;
    this.#trust = new Trust([...keys, ...certificates], hmacKey);
    // The caller's own code is asked only about the method that the document names. Under another, a certificate that
    // fits would not show that none of the caller's keys does.
    this.#forOtherMethods = keys.every(isPublicKey) ? this.#trust : new Trust(keys.filter(isPublicKey), hmacKey);
  }

  async holds(reading: Reading, bytes: Octets): Promise<boolean> {
    const { method, keys, certificates, subject: { bench: { effort, policy } } } = this.#failure;
    if ("digest" in reading) {
      effort.spend(0, 1);
      this.stranger = this.opener;
      return equalBytes(await policy.digest(reading.hash, bytes), reading.digest);
    }

    effort.spend(0, CHECK_CALLS * Math.max(1, keys.length + certificates.length));
    const asked = reading.method === method ? this.#trust : this.#forOtherMethods;
    const entry = await unlessRejected(() => asked.authenticate(reading.method, reading.value, bytes, policy));
    this.stranger = certificates.find((certificate) => certificate === entry?.key);
    return entry !== undefined;
  }

  /** For the bytes that held last. */
  async verdict(accidents: Verdict["accidents"], bytes: Octets): Promise<Verdict> {
    return this.stranger ? { accidents, finding: await wrongKey(this.stranger) } : { accidents, authentic: bytes };
  }
}

function misstated({ undoing }: Reading): Proof[][] {
  return undoing ? [[{ cause: "other-method", undoing }]] : [];
}

function signsOther({ words, isIntact }: Substitute): Finding {
  const fact = `the SignatureValue signs ${words}, instead of SignedInfo`;
  if (isIntact === false) {
    const message = `The key is right, but ${fact}. What that reference covers now has another digest. Either the ` +
      "content changed after a signer signed it directly, as Malaysia's MyInvois asks, or the value was copied from " +
      "another document. Do not trust the content.";
    return { cause: "signed-info-changed", message };
  }

  const caveat = isIntact
    ? "Nothing protects SignedInfo, so no other reference was checked"
    : "Nothing protects SignedInfo, so no reference was checked. Changed content, or a value that was copied from " +
      "another document, would look the same";
  return otherMethod(`${fact}. Malaysia's MyInvois asks that of invoices. ${caveat}`);
}

function otherMethod(fact: string): Finding {
  const { what, advice } = STORIES["other-method"];
  return { cause: "other-method", message: `${what}: ${fact}. ${advice}.` };
}

async function changed({ subject, error }: Failure, { padding }: KeyEvidence, wasCutShort: boolean): Promise<Finding> {
  for (const hash of HASH_NAMES) {
    if (padding?.scheme !== "RSASSA-PKCS1-v1_5") break;
    if (!endsInDigest(padding.payload, await subject.bench.policy.digest(hash, subject.bytes))) continue;
    return otherMethod("the RSA value ends in the hash of SignedInfo, but what comes before that is no DigestInfo");
  }

  const fact = padding
    ? "The key is right, as the padding of the RSA value shows, but SignedInfo is not what it signed."
    : `${error.message}. The value does not show whether the key is right.`;
  const advice = `${padding ? "Ask" : "Check your key, and ask"} the sender for the document as it was signed.`;
  return { cause: "signed-info-changed", message: unexplained(fact, advice, { wasCutShort, clues: cluesIn(subject) }) };
}
