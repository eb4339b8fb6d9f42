import type { Parser } from "../parser/parser.ts";
import type { CanonicalizeOptions } from "./options.ts";
import { canonicalParser } from "./pipeline.ts";
import { settle } from "./rules.ts";
import { Output } from "./writing/output.ts";

/** Larger chunks are parsed in slices of this size, so that memory does not depend on how the input was cut. */
export const SLICE = 64 * 1024;

export function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += SLICE) yield bytes.subarray(at, at + SLICE);
}

/** Canonicalizes a document that comes in chunks, in bounded memory. */
export class ChunkedCanonicalizer {
  readonly #output = new Output();
  readonly #parser: Parser;

  constructor(options: CanonicalizeOptions<string>) {
    const settings = settle(options);
    if (options.nodes) throw new TypeError('The option "nodes" needs a tree; a stream takes "include" and "exclude"');
    this.#parser = canonicalParser(settings, this.#output);
  }

  /** Yields the output for a chunk. Each piece is valid only until the next one is asked for. */
  *push(chunk: Uint8Array): Generator<Uint8Array> {
    for (const slice of piecesOf(chunk)) yield* this.#parse(slice, false);
  }

  /** Yields the rest of the output, and checks that the document is whole. */
  end(): Generator<Uint8Array> {
    return this.#parse(new Uint8Array(), true);
  }

  *#parse(slice: Uint8Array, last: boolean): Generator<Uint8Array> {
    this.#output.flush().reserve(slice.length);
    this.#parser.write(slice, last);
    for (let paused = true; paused;) {
      paused = this.#parser.run();
      const bytes = this.#output.flush();
      if (bytes.length > 0) yield bytes.contents();
      bytes.length = 0;
    }
  }
}
