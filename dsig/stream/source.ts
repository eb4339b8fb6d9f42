import { NO_BYTES } from "../../base/bytes.ts";
import { piecesOf } from "../../canon/chunked.ts";
import { type ByteStream, slicesOf } from "./slices.ts";

/** A stream, or a function that opens one. It is called a second time if the Signature comes too late to hold on. */
export type StreamSource = ByteStream | (() => ByteStream | Promise<ByteStream>);

/** The caller's source, as slices that can be read from the start once more. */
export class Source {
  readonly #source: StreamSource;
  #stream: ByteStream | undefined;
  #slices: AsyncGenerator<Uint8Array> | undefined;
  #replayed = piecesOf(NO_BYTES);

  constructor(source: StreamSource) {
    this.#source = source;
  }

  get canReopen(): boolean {
    return typeof this.#source === "function";
  }

  /** The slice is valid until the next call. At the end it is undefined. */
  async read(): Promise<Uint8Array | undefined> {
    this.#slices ??= slicesOf(await this.#open());
    return this.#replayed.next().value ?? (await this.#slices.next()).value;
  }

  /** `held` is all that has been read. Without it, the source is opened again. */
  async rewind(held: Uint8Array | undefined): Promise<void> {
    if (held) this.#replayed = piecesOf(held);
    else await this.close();
  }

  async close(): Promise<void> {
    const slices = this.#slices;
    this.#slices = undefined;
    await slices?.return(undefined);
  }

  async #open(): Promise<ByteStream> {
    const source = this.#source;
    const stream = typeof source === "function" ? await source() : source;
    if (this.#stream && stream === this.#stream) {
      throw new TypeError("The source function must open a new stream each time");
    }
    return this.#stream = stream;
  }
}
