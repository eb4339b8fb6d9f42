import { Bytes } from "./bytes.ts";

/** For bytes that are needed only until the present call returns. */
const SCRATCH = /* @__PURE__ */ new Bytes();

/**
 * A short run of bytes, four to a little-endian word, that is matched against input and copied to output a word at a
 * time. The last word is filled up with zeros. A plain array costs far less to make than a typed one.
 */
export class Packed {
  readonly length: number = 0;
  readonly #words: number[];

  constructor({ data, view }: Bytes, start: number, end: number) {
    const whole = (end - start) >> 2, words = this.#words = new Array<number>(whole + 1);
    for (let i = 0; i < whole; i++) words[i] = view.getInt32(start + 4 * i, true);
    let tail = 0;
    for (let at = end - 1; at >= start + 4 * whole; at--) tail = (tail << 8) | data[at];
    words[whole] = tail;
    this.length = end - start;
  }

  static of(text: string): Packed {
    SCRATCH.length = 0;
    SCRATCH.pushString(text);
    return new Packed(SCRATCH, 0, SCRATCH.length);
  }

  /** Whether a span holds just these bytes. A word past it must be readable. */
  equals({ view }: Bytes, at: number, end: number): boolean {
    if (end - at !== this.length) return false;
    const words = this.#words;
    const last = words.length - 1;
    for (let i = 0; i < last; i++, at += 4) if (view.getInt32(at, true) !== words[i]) return false;
    return (view.getInt32(at, true) & ((1 << 8 * (this.length & 3)) - 1)) === words[last];
  }

  writeTo(output: Bytes): void {
    output.reserve(this.length);
    const { view, length } = output, words = this.#words;
    for (let i = 0; i < words.length; i++) view.setInt32(length + 4 * i, words[i], true);
    output.length = length + this.length;
  }

  decode(): string {
    SCRATCH.length = 0;
    this.writeTo(SCRATCH);
    return SCRATCH.decode(0, SCRATCH.length);
  }
}
