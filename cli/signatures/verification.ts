import {
  diagnose,
  DigestError,
  type Finding,
  type VerifiedReference,
  verify,
  type VerifyOptions,
} from "../../dsig/mod.ts";
import { ShapeError, type Sink, verifyChunks } from "../../dsig/stream/verify-stream.ts";
import { usageError } from "../failure.ts";
import type { Document } from "../io/document.ts";
import { warn, type Write, writeOutput } from "../io/output.ts";
import { Progress } from "../io/progress.ts";
import { type Verdict, verdictOf } from "./report.ts";

/** Up to this many bytes a document is held, and diagnosed if it fails. A larger one is streamed if its shape allows. */
export const ORDINARY_SIZE = 8 * 1024 * 1024;

interface Destinations {
  /** The file for the signed bytes, and the number of the reference whose bytes they are. */
  readonly output: string | undefined;
  readonly reference: number | undefined;
  /** The file for bytes whose digest does not match. */
  readonly untrusted: string | undefined;
}

interface Streamed {
  readonly verdict: Verdict;
  /** An entry for each reference. That for the root is undefined. */
  readonly inner: readonly (VerifiedReference | undefined)[];
}

/** The verifying of one document, and the writing of what it gives. */
export class Verification {
  readonly #document: Document;
  readonly #options: VerifyOptions;
  readonly #destinations: Destinations;

  constructor(document: Document, options: VerifyOptions, destinations: Destinations) {
    this.#document = document;
    this.#options = options;
    this.#destinations = destinations;
  }

  async run(): Promise<Verdict[]> {
    if (this.#document.size > ORDINARY_SIZE) {
      try {
        return [await this.#streamed()];
      } catch (error) {
        if (!(error instanceof ShapeError)) throw error;
      }
    }
    return await this.#held();
  }

  /** What is known of why `run` has failed, beyond what its error says. */
  async findings(): Promise<Finding[]> {
    if (this.#document.size > ORDINARY_SIZE) return [];
    const findings = await diagnose(await this.#document.whole(), this.#options);
    return findings.filter(({ cause }) => cause !== "refused");
  }

  async #held(): Promise<Verdict[]> {
    const { output } = this.#destinations;
    const signatures = await verify(await this.#document.whole(), this.#options).catch((error) =>
      this.#fail(error, (write) => write(error.untrustedBytes))
    );
    const verdicts = signatures.map(verdictOf);
    if (output === undefined) return verdicts;

    const references = signatures.flatMap(({ references }) => references);
    const chosen = references[this.#indexToWrite(references.length)];
    await writeOutput(output, (write) => write(chosen.bytes));
    return verdicts;
  }

  #indexToWrite(count: number): number {
    const { reference } = this.#destinations;
    if (reference === undefined ? count === 1 : reference <= count) return (reference ?? 1) - 1;
    throw usageError(`-o writes one reference; choose it with --reference, from 1 to ${count}`);
  }

  async #streamed(): Promise<Verdict> {
    const { output } = this.#destinations;
    let pass: Promise<Verdict> | undefined;
    try {
      if (output !== undefined) {
        await writeOutput(output, async (write) => void await (pass = this.#passToOutput(write)), "on success");
      }
    } catch (error) {
      // A fault of the document is not to be laid at the door of the output, so the pass's own error goes first.
      await pass?.catch((cause) => this.#failStream(cause));
      throw error;
    }
    return await (pass ?? this.#pass().then(({ verdict }) => verdict)).catch((error) => this.#failStream(error));
  }

  async #passToOutput(write: Write): Promise<Verdict> {
    const wanted = (this.#destinations.reference ?? 1) - 1;
    const { verdict, inner } = await this.#pass((bytes, { index }) => index === wanted ? write(bytes) : undefined);

    const chosen = inner[this.#indexToWrite(inner.length)];
    if (chosen) await write(chosen.bytes);
    return verdict;
  }

  async #pass(sink?: Sink): Promise<Streamed> {
    const progress = new Progress();
    let size = 0;
    const measuring: Sink = (bytes, reference) => {
      size += bytes.length;
      return sink?.(bytes, reference);
    };
    const verified = await verifyChunks(() => this.#document.chunks(progress), this.#options, measuring)
      .finally(() => progress.clear());

    const { root, references, rootReference: { uri, index } } = verified;
    const verdict = verdictOf(verified);
    const covers = verdict.covers.toSpliced(index, 0, { uri, rootName: root.name, size });
    const inner = [...references.slice(0, index), undefined, ...references.slice(index)];
    return { verdict: { ...verdict, covers }, inner };
  }

  /** A stream keeps none of the root's bytes, so for --untrusted it is read again. */
  #failStream(error: unknown): Promise<never> {
    return this.#fail(error, async (write) => {
      const { untrustedBytes } = error as DigestError;
      if (untrustedBytes.length > 0) return await write(untrustedBytes);
      await this.#pass(write).catch((again) => again instanceof DigestError || Promise.reject(again));
    });
  }

  async #fail(error: unknown, digested: (write: Write) => Promise<void>): Promise<never> {
    const { untrusted } = this.#destinations;
    if (error instanceof DigestError && untrusted) {
      // Whatever becomes of these bytes, the answer is "not verified".
      await writeOutput(untrusted, digested).catch((failure: Error) => warn(failure.message));
    }
    throw error;
  }
}
