import { equalBytes } from "../../base/bytes.ts";
import { XmlError } from "../../base/error.ts";
import { HASHES } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { isOutside } from "../references/uris.ts";
import { partsOfSignature, readSignatureValue, readSignedInfo, type SignedInfo } from "../syntax/signature.ts";
import { Authenticator } from "../verify/authenticator.ts";
import { listedIn, type PlacedReference } from "../verify/check-references.ts";
import { certificatesOf } from "../verify/key-info.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { parseIfXml } from "../verify/verified.ts";
import { REPLACEMENT } from "./accidents/encoding.ts";
import { misspeltDigest } from "./accidents/other-method.ts";
import { Accidents, contentChanged, type Finding } from "./findings.ts";
import { Search } from "./search.ts";
import { explainSignedInfo, type Verdict } from "./signed-info.ts";
import { referenceSubject, signedInfoSubject, type Subject } from "./subject.ts";
import type { Workbench } from "./workbench.ts";

/** Goes through the signatures of one document as `verify` does, but goes on past a failure, and explains each. */
export class Examiner {
  /** Once a limit has been passed, every further signature would only repeat that. */
  isPastLimit = false;
  readonly #bench: Workbench;
  readonly #options: VerifyOptions;
  readonly #processor: ReferenceProcessor;
  readonly #authenticator: Authenticator;
  readonly #search: Search;

  constructor(bench: Workbench, policy: Policy, options: VerifyOptions) {
    this.#bench = bench;
    this.#options = options;
    this.#processor = new ReferenceProcessor(bench.document, policy, options);
    this.#authenticator = new Authenticator(options);
    this.#search = new Search(bench);
  }

  async examine(signature: ElementNode, index: number): Promise<Finding[]> {
    const accidents = new Accidents();
    const others: Finding[] = [];
    try {
      const parts = partsOfSignature(signature);
      const signedInfo = readSignedInfo(parts, this.#processor.policy);
      const bytes = this.#processor.canonicalize(subtree(parts.signedInfo, true), signedInfo.canonicalization);
      const subject = signedInfoSubject(parts, index, signedInfo.canonicalization, bytes);
      this.#bench.admit(bytes.length);

      const { proof, finding } = await this.#authenticate(subject, signedInfo);
      if (proof) accidents.add(proof);
      // As in `verify`, no reference is followed on a stranger's word.
      if (finding) others.push(finding);
      else await this.#checkReferences(subject, signedInfo, proof === undefined, accidents, others);
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      this.isPastLimit = error.code === "limit";
      others.push({ cause: "refused", message: error.message });
    }
    return [...accidents.findings, ...others].map((finding) => ({ ...finding, signature: index }));
  }

  async #authenticate(subject: Subject, { method }: SignedInfo): Promise<Verdict> {
    const processor = this.#processor;
    const { hmacKey } = this.#options;
    const value = readSignatureValue(subject.parts);
    const keys = await this.#authenticator.keysFor(subject.parts, processor);
    const trust = this.#authenticator.trustIn(keys);
    try {
      await trust.authenticate(method, value, subject.bytes, processor.policy);
      return {};
    } catch (error) {
      const isHopeless = value.length === 0 ||
        (method.scheme === "HMAC" && (!hmacKey || value.length < HASHES[method.hash].bytes));
      // `verify` has named those faults well, and an error that has a cause is about a key that cannot be used.
      if (!(error instanceof XmlError) || error.code !== "signature" || error.cause || isHopeless) throw error;
      const certificates = certificatesOf(subject.parts.keyInfo, processor);
      const failure = { subject, method, value, keys, hmacKey, certificates, error };
      return await explainSignedInfo(failure, this.#search, this.#bench);
    }
  }

  async #checkReferences(
    signedInfo: Subject,
    { references }: SignedInfo,
    isIntact: boolean,
    accidents: Accidents,
    others: Finding[],
  ): Promise<void> {
    const processor = this.#processor;
    const { policy } = processor;
    const queue = references.map((reference): PlacedReference => [reference, reference]);

    for (const [position, [reference, placed]] of queue.entries()) {
      const bytes = await processor.bytesOf(reference, signedInfo.parts.signature, placed);
      const computed = await policy.digest(reference.hash, bytes);
      this.#bench.admit(bytes.length, isOutside(reference.uri));
      if (equalBytes(computed, reference.digest)) {
        const listed = this.#options.manifests ? listedIn(reference, parseIfXml(bytes, policy), processor) : [];
        policy.checkCount("references", queue.length + listed.length);
        for (const each of listed) queue.push(each);
        continue;
      }

      const subject = referenceSubject(signedInfo, [reference, position], processor.topOf(reference.uri), bytes);
      const holds = async (attempt: Uint8Array<ArrayBuffer>): Promise<boolean> => {
        this.#bench.spend(0, 1);
        return equalBytes(await policy.digest(reference.hash, attempt), reference.digest);
      };
      const misspelt = await misspeltDigest(reference, computed, subject);
      const { proof, wasCutShort } = misspelt
        ? { proof: misspelt, wasCutShort: false }
        : await this.#search.explain(subject, holds, isIntact ? signedInfo : undefined);

      const { uri = "" } = reference;
      const digests = { uri, expectedDigest: encodeBase64(reference.digest), computedDigest: encodeBase64(computed) };
      if (proof) accidents.add(proof, digests);
      else others.push(contentChanged(digests, wasCutShort, subject.form().includes(REPLACEMENT)));
    }
  }
}
