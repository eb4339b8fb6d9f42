import type { Rules } from "../../base/arguments.ts";
import { hasOnly, isName } from "../../canon/subset/names.ts";
import type { XmlElement } from "../../tree/types.ts";
import { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { Authenticator } from "../verify/authenticator.ts";
import { checkDigest } from "../verify/check-references.ts";
import { checkVerifyOptions, VERIFY_RULES, type VerifyOptions } from "../verify/options.ts";
import type { VerifiedSignature } from "../verify/verified.ts";
import { type Collect, Collector } from "./collector.ts";
import { hasherFor } from "./hasher.ts";
import { Passes } from "./passes.ts";
import { coverageOf } from "./shape.ts";
import { type ByteStream, slicesOf } from "./slices.ts";

export { ShapeError } from "./shape.ts";

/** A stream, or a function that opens one. It is called a second time if the Signature comes too late to hold on. */
export type StreamSource = ByteStream | (() => ByteStream | Promise<ByteStream>);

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
}

const RULES: Rules<VerifyStreamOptions<unknown>> = {
  ...VERIFY_RULES,
  collect: [
    (value) => hasOnly(value, "name", "map") && isName(value.name) && typeof value.map === "function",
    "{ name: { localName, namespace? }, map }",
  ],
};

/**
 * Verifies a document of any size in bounded memory. It must have one Signature, a child of the root, with one
 * reference that covers the root, as federation metadata has.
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
  const { uri: _, ...verified } = await verifyChunks(source, options);
  return verified;
}

/** `sink` is given the digested bytes as they pass. They are not verified until this resolves. */
export async function verifyChunks<T>(
  source: StreamSource,
  options: VerifyStreamOptions<T>,
  sink?: (bytes: Uint8Array) => void | Promise<void>,
): Promise<VerifiedStream<T> & { uri: string }> {
  checkVerifyOptions(options, RULES);
  const policy = new Policy(options);
  const authenticator = new Authenticator(options);
  const passes = new Passes(options, policy);
  const canRepeat = typeof source === "function";

  const stream = canRepeat ? await source() : source;
  let slices = slicesOf(stream);
  try {
    const found = await passes.findSignature(slices, canRepeat);
    const processor = new ReferenceProcessor(found.signature.document, policy, options);
    const { signed, signer } = await authenticator.authenticate(found.signature, processor);
    const coverage = coverageOf(signed, options);

    if (canRepeat && !found.held) {
      await slices.return(undefined);
      const again = await source();
      if (again === stream) throw new TypeError("The source function must open a new stream each time");
      slices = slicesOf(again);
    }
    const hasher = hasherFor(coverage.reference.hash, policy);
    const collector = new Collector(options.collect, policy);
    for await (const bytes of passes.coveredBytes(found, slices, coverage)) {
      await hasher.update(bytes);
      collector.push(bytes);
      await sink?.(bytes);
    }

    checkDigest(coverage.reference, await hasher.digest(), new Uint8Array());
    return { ...collector.finish(), ...signer, uri: coverage.reference.uri ?? "" };
  } finally {
    await slices.return(undefined);
  }
}
