import { Bytes } from "../../base/bytes.ts";

/**
 * Collects canonical bytes. Most of a document is canonical already, so adjacent spans of the input grow into one
 * pending run, which is copied in one go when something else comes.
 */
export class Output {
  readonly #bytes: Bytes;
  #source: Bytes;
  #start = 0;
  #end = 0;

  constructor(bytes: Bytes = new Bytes()) {
    this.#bytes = this.#source = bytes;
  }

  /** Makes room for the form of so many bytes of input, since a buffer that grows is held twice for a while. */
  expect(inputBytes: number): void {
    this.#bytes.reserve(inputBytes + (inputBytes >>> 2));
  }

  /** Adds a span as it is. It must not change until the next `flush`. */
  pass(source: Bytes, start: number, end: number): void {
    if (start !== this.#end || source !== this.#source) this.#startRun(source, start);
    this.#end = end;
  }

  #startRun(source: Bytes, start: number): void {
    this.flush();
    this.#source = source;
    this.#start = start;
  }

  /** Copies the pending run, and returns all the output, ready for more bytes. */
  flush(): Bytes {
    if (this.#start !== this.#end) {
      this.#bytes.pushSpan(this.#source, this.#start, this.#end);
      this.#start = this.#end;
    }
    return this.#bytes;
  }
}
