import { equalBytes } from "../../base/bytes.ts";
import { unlessRefused, XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { HASHES } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { KeyError } from "../../keys/errors.ts";
import { readPublicKeys } from "../../keys/public-keys.ts";
import type { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { isOutside } from "../references/uris.ts";
import type { Reference } from "../syntax/reference.ts";
import {
  partsOfSignature,
  partsOfSignedInfo,
  readSignatureValue,
  readSignedInfo,
  type SignedInfo,
} from "../syntax/signature.ts";
import { Authenticator } from "../verify/authenticator.ts";
import { certificatesOf } from "../verify/key-info.ts";
import { holderOf, listedIn, type PlacedReference } from "../verify/manifests.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { parseIfXml } from "../verify/verified.ts";
import { misspeltDigest } from "./accidents/digest-value.ts";
import { cluesIn } from "./clues.ts";
import { Evidence } from "./evidence.ts";
import { contentChanged, type Finding, refused } from "./findings.ts";
import { referencePart, signedInfoPart } from "./parts.ts";
import { Search } from "./search.ts";
import { explainSignedInfo, type Verdict } from "./signed-info.ts";
import { Subject } from "./subject.ts";
import type { Workbench } from "./workbench.ts";

/** Of the certificates that a document shows, this many are tried. */
const MOST_CERTIFICATES = 5;

/** What is found for one signature: the accidents, and whatever else there is to say. */
interface Report {
  readonly evidence: Evidence;
  readonly others: Finding[];
  hasIntactSignedInfo?: boolean;
}

/** Goes through the signatures of one document as `verify` does, but goes on past a failure, and explains each. */
export class Examiner {
  /** Once a limit has been passed, every further signature would only repeat that. */
  isPastLimit = false;
  readonly #bench: Workbench;
  readonly #processor: ReferenceProcessor;
  readonly #authenticator: Authenticator;
  readonly #search = new Search();

  constructor(bench: Workbench, policy: Policy, options: VerifyOptions) {
    this.#bench = bench;
    this.#processor = new ReferenceProcessor(bench.original.document, policy, options);
    this.#authenticator = new Authenticator(options);
  }

  async examine(index: number): Promise<Finding[]> {
    const report: Report = { evidence: new Evidence(), others: [] };
    try {
      await this.#checkSignature(index, report);
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      this.isPastLimit = error.code === "limit";
      report.others.push(refused(error));
    }
    return [...await report.evidence.findings(), ...report.others].map((finding) => ({ ...finding, signature: index }));
  }

  async #checkSignature(index: number, report: Report): Promise<void> {
    const bench = this.#bench;
    const parts = partsOfSignature(bench.original.signatures[index]);
    const placed = readSignedInfo(parts, this.#processor.policy);
    const bytes = this.#processor.canonicalize(subtree(parts.signedInfo, true), placed.canonicalization);
    const subject = new Subject(
      bench,
      signedInfoPart(placed.canonicalization, bench),
      { version: bench.original, index },
      bytes,
    );
    bench.effort.admit(bytes.length);

    const { accidents, authentic, finding } = await this.#authenticate(subject, placed);
    for (const proofs of accidents) report.evidence.addMended(proofs);
    if (finding) report.others.push(finding);
    // As in `verify`, no reference is followed on a stranger's word.
    if (!authentic) return;

    report.hasIntactSignedInfo = authentic === bytes;
    if (report.hasIntactSignedInfo) report.evidence.addIntact(subject);
    await this.#checkReferences(subject, this.#referencesOf(authentic, placed), report);
  }

  async #authenticate(subject: Subject, { method, references }: SignedInfo): Promise<Verdict> {
    const processor = this.#processor;
    const parts = partsOfSignature(subject.signature);
    const value = readSignatureValue(parts);
    const keys = await this.#authenticator.keysFor(parts, processor);
    const trust = this.#authenticator.trustIn(keys);
    try {
      await trust.authenticate(method, value, subject.bytes, processor.policy);
      return { accidents: [], authentic: subject.bytes };
    } catch (error) {
      const lacksSecret = method.scheme === "HMAC" &&
        (!this.#bench.options.hmacKey || value.length < HASHES[method.hash].bytes);
      // `verify` has named those faults well.
      if (!isMismatch(error) || value.length === 0 || lacksSecret) throw error;

      const certificates = certificatesOf(parts.keyInfo, processor).slice(0, MOST_CERTIFICATES).filter(isReadable);
      return await explainSignedInfo({ subject, method, value, keys, certificates, error }, references, this.#search);
    }
  }

  /** They are read from the signed bytes, unless the signer made of SignedInfo something that is no longer one. */
  #referencesOf(authentic: Octets, placed: SignedInfo): PlacedReference[] {
    const { policy } = this.#processor;
    const signed = unlessRefused(() => readSignedInfo(partsOfSignedInfo(policy.parse(authentic).root), policy)) ??
      placed;
    return signed.references.map((reference, at) => [reference, placed.references[at] ?? reference]);
  }

  async #checkReferences({ signature, place }: Subject, queue: PlacedReference[], report: Report): Promise<void> {
    const bench = this.#bench;
    const processor = this.#processor;
    const { policy } = processor;

    for (const [position, [reference, placed]] of queue.entries()) {
      const bytes = await processor.bytesOf(reference, signature, placed);
      const computed = await policy.digest(reference.hash, bytes);
      const part = { ...referencePart(reference, position, bench), hasIntactSignedInfo: report.hasIntactSignedInfo };
      const subject = new Subject(bench, part, place, bytes);
      bench.effort.admit(bytes.length, isOutside(reference.uri));
      if (!equalBytes(computed, reference.digest)) {
        await this.#explainDigest(subject, reference, computed, report);
        continue;
      }

      report.evidence.addIntact(subject);
      if (!bench.options.manifests) continue;
      const listed = listedIn(reference, parseIfXml(bytes, policy) ?? holderOf(reference, bytes, policy), processor);
      policy.checkCount("references", queue.length + listed.length);
      for (const each of listed) queue.push(each);
    }
  }

  async #explainDigest(
    subject: Subject,
    reference: Reference,
    computed: Uint8Array,
    { evidence, others }: Report,
  ): Promise<void> {
    const { uri = "", hash, digest } = reference;
    const digests = { uri, expectedDigest: encodeBase64(digest), computedDigest: encodeBase64(computed) };
    const misspelt = await misspeltDigest(reference, computed, subject);
    if (misspelt) return evidence.addMended([misspelt], digests);

    const { effort, policy } = this.#bench;
    const { proofs, wasCutShort } = await this.#search.explain(subject, async (attempt) => {
      effort.spend(0, 1);
      return equalBytes(await policy.digest(hash, attempt), digest);
    });
    if (proofs.length > 0) evidence.addMended(proofs, digests);
    else others.push(contentChanged(digests, { wasCutShort, clues: cluesIn(subject) }));
  }
}

/** An error that has a cause is about a key that cannot be used. */
function isMismatch(error: unknown): error is XmlError {
  return error instanceof XmlError && error.code === "signature" && !error.cause && !(error instanceof KeyError);
}

function isReadable(certificate: Octets): boolean {
  try {
    return readPublicKeys(certificate).length > 0;
  } catch {
    return false;
  }
}
