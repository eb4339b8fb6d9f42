import type { Rules } from "../../base/arguments.ts";
import { hasOnly, isName } from "../../canon/subset/names.ts";
import type { XmlElement } from "../../tree/types.ts";
import { Policy } from "../policy.ts";
import { partsOfSignature, readSignedInfo } from "../syntax/signature.ts";
import { type Authenticated, Authenticator } from "../verify/authenticator.ts";
import { checkDigest } from "../verify/check-references.ts";
import { checkVerifyOptions, VERIFY_RULES, type VerifyOptions } from "../verify/options.ts";
import type { VerifiedReference, VerifiedSignature } from "../verify/verified.ts";
import { CallbackFailure } from "./choice.ts";
import { type Collect, Collector } from "./collector.ts";
import { type Coverage, coverageOf, UnseenTarget } from "./coverage.ts";
import { hasherFor } from "./hasher.ts";
import { type Assumptions, InnerProcessor } from "./inner-references.ts";
import { Passes } from "./passes.ts";
import { Source, type StreamSource } from "./source.ts";

export { ShapeError } from "./shape.ts";
export type { StreamSource } from "./source.ts";

/** The options of `verify`, and what to take from the stream. */
export interface VerifyStreamOptions<T> extends VerifyOptions {
  /** Keeps something of each outermost element of one name. */
  collect?: Collect<T>;
}

/** A document whose signature holds, as far as it was kept. All of it is read from the bytes that were digested. */
export interface VerifiedStream<T> extends Omit<VerifiedSignature, "references"> {
  /** The root element with its attributes, and no content. */
  readonly root: XmlElement;
  /** What `collect.map` returned, in document order. */
  readonly collected: T[];
  /** What the references into the Signature cover, in their order. The reference to the root is not among them. */
  readonly references: VerifiedReference[];
}

/** The reference to the root. */
export interface RootReference {
  readonly uri: string;
  /** The index that it would have among the `references` of `verify`. */
  readonly index: number;
}

/** Is given the digested bytes of the root as they pass. They are not verified yet. */
export type Sink = (bytes: Uint8Array, reference: RootReference) => void | Promise<void>;

/** All that the Signature alone can show. */
interface CheckedSignature {
  readonly signer: Authenticated["signer"];
  readonly coverage: Coverage;
  readonly rootReference: RootReference;
  readonly references: VerifiedReference[];
  readonly assumptions: Assumptions;
}

const RULES: Rules<VerifyStreamOptions<unknown>> = {
  ...VERIFY_RULES,
  collect: [
    (value) => hasOnly(value, "name", "map") && isName(value.name) && typeof value.map === "function",
    "{ name: { localName, namespace? }, map }",
  ],
};

/**
 * Verifies a document of any size in bounded memory. It must have one Signature, with one reference that covers the
 * root, as federation metadata has. Any other references must point into the Signature, as those of a trusted list do.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { sign, verifyStream } from "@canonxml/c14n/dsig";
 *
 * const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign", "verify"]);
 * const feed = await sign('<feed><entry id="a"/><entry id="b"/></feed>', { key: pair.privateKey });
 *
 * const { collected } = await verifyStream(new Blob([feed]).stream(), {
 *   keys: [pair.publicKey],
 *   collect: { name: { localName: "entry" }, map: (entry) => entry.getAttribute("id") },
 * });
 * assert.deepEqual(collected, ["a", "b"]);
 * ```
 *
 * @throws {XmlError} Unless the stream is whole and its signature holds. Nothing is handed over then.
 */
export async function verifyStream<T = never>(
  source: StreamSource,
  options: VerifyStreamOptions<T>,
): Promise<VerifiedStream<T>> {
  const { rootReference: _, ...verified } = await verifyChunks(source, options);
  return verified;
}

export async function verifyChunks<T>(
  streamSource: StreamSource,
  options: VerifyStreamOptions<T>,
  sink?: Sink,
): Promise<VerifiedStream<T> & { rootReference: RootReference }> {
  checkVerifyOptions(options, RULES);
  const policy = new Policy(options);
  const authenticator = new Authenticator(options);
  const source = new Source(streamSource);
  const passes = new Passes(source, options, policy);

  try {
    const found = await passes.findSignature();
    const processor = new InnerProcessor(found.signature, policy, options);
    const checked = await checkSignature(processor, authenticator).catch(async (error) => {
      if (error instanceof UnseenTarget && !await passes.contains(found, error.target)) {
        // It is nowhere, and this throws what `verify` says then.
        processor.targets.nodeOf(error.target);
      }
      throw error;
    });

    const { signer, coverage, rootReference, references, assumptions } = checked;
    const hasher = hasherFor(coverage.reference.hash, policy);
    const collector = new Collector(options.collect, policy);
    for await (const bytes of passes.coveredBytes(found, coverage, assumptions)) {
      await hasher.update(bytes);
      collector.push(bytes);
      await sink?.(bytes, rootReference);
    }

    checkDigest(coverage.reference, await hasher.digest(), new Uint8Array());
    const { keyIndex, ...signedWith } = signer;
    return { ...collector.finish(), references, ...signedWith, ...signer.key && { keyIndex }, rootReference };
  } catch (error) {
    throw error instanceof CallbackFailure ? error.cause : error;
  } finally {
    await source.close();
  }
}

async function checkSignature(processor: InnerProcessor, authenticator: Authenticator): Promise<CheckedSignature> {
  const { policy, budget, setting, setting: { signature } } = processor;
  // A deep Signature is most often that of one entry, by another key. Its shape explains more than that key would.
  if (signature.parent !== signature.document.root) {
    coverageOf(budget.meter(() => readSignedInfo(partsOfSignature(signature), policy)), setting);
  }

  const authenticated = await authenticator.authenticate(signature, processor);
  const coverage = coverageOf(authenticated.signed, setting);

  const before = await processor.check(authenticated, 0, coverage.index);
  const references = [...before, ...await processor.check(authenticated, coverage.index + 1)];
  policy.checkCount("references", 1 + references.length);

  const rootReference = { uri: coverage.reference.uri ?? "", index: before.length };
  return { signer: authenticated.signer, coverage, rootReference, references, assumptions: processor.assumptions() };
}
