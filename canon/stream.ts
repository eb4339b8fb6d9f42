import { isBytes, viewOf } from "../base/arguments.ts";
import type { AnyAlgorithm } from "./algorithms.ts";
import { ChunkedCanonicalizer } from "./chunked.ts";
import type { CanonicalizeOptions } from "./options.ts";

/**
 * Canonicalizes a stream of bytes in bounded memory, for `pipeThrough`. It takes every option but `nodes`.
 *
 * Bytes may have left before a fault is found. The stream then errors with an `XmlError`, and never closes cleanly, so
 * trust the output only once it has ended.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { CanonicalizeStream } from "@canonxml/c14n";
 *
 * const input = new Blob(["<a b='1'", "/>"]).stream();
 * const output = input.pipeThrough(new CanonicalizeStream({ algorithm: "exc-c14n" }));
 * assert.equal(await new Response(output).text(), '<a b="1"></a>');
 * ```
 */
export class CanonicalizeStream {
  /** Takes the document's bytes, cut anywhere. */
  readonly writable: WritableStream<Uint8Array | ArrayBuffer>;
  /** Gives the canonical bytes. */
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>>;

  /** Makes a stream for one document. */
  constructor(options: Omit<CanonicalizeOptions<AnyAlgorithm>, "nodes"> = {}) {
    // A TransformStream cannot wait for its reader within one chunk, and entities can make much output of one chunk.
    const canonicalizer = new ChunkedCanonicalizer(options);
    let input: WritableStreamDefaultController;
    let output: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>;
    let cancellation: { reason: unknown } | undefined;
    let resume = (): void => {};

    async function send(pieces: () => Iterable<Uint8Array>): Promise<void> {
      try {
        for (const piece of pieces()) {
          if (output.desiredSize! <= 0) await new Promise<void>((resolve) => resume = resolve);
          if (cancellation) throw cancellation.reason;
          output.enqueue(piece.slice());
        }
      } catch (error) {
        output.error(error);
        throw error;
      }
    }

    function stop(reason: unknown): void {
      cancellation = { reason };
      resume();
    }

    this.readable = new ReadableStream({
      start: (controller) => void (output = controller),
      pull: () => resume(),
      cancel(reason) {
        stop(reason);
        input.error(reason);
      },
    });
    this.writable = new WritableStream({
      start(controller) {
        input = controller;
        // `abort` below is not called while a write waits for the reader.
        controller.signal?.addEventListener("abort", () => stop(controller.signal.reason));
      },
      write: (chunk) => send(() => canonicalizer.push(checkChunk(chunk))),
      close: () => send(() => canonicalizer.end()).then(() => cancellation ? undefined : output.close()),
      abort: (reason) => output.error(reason),
    });
  }
}

function checkChunk(chunk: unknown): Uint8Array {
  if (isBytes(chunk)) return viewOf(chunk);
  throw new TypeError("CanonicalizeStream takes chunks of bytes; pipe text through a TextEncoderStream first");
}
