import { Bytes } from "./bytes.ts";

const WORD = 4;

/** For bytes that are needed only until the present call returns. */
const SCRATCH = /* @__PURE__ */ new Bytes();

/**
 * A short run of bytes, four to a little-endian word, that is matched against input and copied to output a word at a
 * time. The last word may overlap the one before it, so most names need no loop.
 */
export class Packed {
  readonly length: number = 0;
  readonly #first: number = 0;
  /** A plain array costs far less to make than a typed one. */
  readonly #between: number[];
  readonly #last: number = 0;
  readonly #lastAt: number = 0;
  /** The bits of a word that are in use. That is all of them, unless the run is shorter than a word. */
  readonly #mask: number = -1;

  constructor({ data, view }: Bytes, start: number, end: number) {
    this.length = end - start;
    if (this.length < WORD) this.#mask = (1 << 8 * this.length) - 1;
    else this.#lastAt = this.length - WORD;

    for (let at = Math.min(start + WORD, end); at > start;) this.#first = (this.#first << 8) | data[--at];
    this.#last = this.#lastAt === 0 ? this.#first : view.getInt32(end - WORD, true);

    const between = this.#between = new Array<number>(Math.max(this.#lastAt - 1, 0) >> 2);
    for (let i = 0; i < between.length; i++) between[i] = view.getInt32(start + WORD * (i + 1), true);
  }

  static of(text: string): Packed {
    SCRATCH.length = 0;
    SCRATCH.pushString(text);
    return new Packed(SCRATCH, 0, SCRATCH.length);
  }

  /** Whether a span holds just these bytes. A word past it must be readable. */
  equals(source: Bytes, start: number, end: number): boolean {
    return end - start === this.length && this.standsAt(source, start);
  }

  /** Whether these bytes come at an offset. A word past them must be readable. */
  standsAt({ view }: Bytes, at: number): boolean {
    const lastAt = this.#lastAt;
    const differences = (view.getInt32(at, true) ^ this.#first) | (view.getInt32(at + lastAt, true) ^ this.#last);
    if ((differences & this.#mask) !== 0) return false;
    if (lastAt <= WORD) return true;

    const between = this.#between;
    for (let i = 0; i < between.length; i++) if (view.getInt32(at += WORD, true) !== between[i]) return false;
    return true;
  }

  writeTo(output: Bytes): void {
    output.reserve(this.length);
    const { view, length: at } = output;
    const between = this.#between;

    view.setInt32(at, this.#first, true);
    for (let i = 0; i < between.length; i++) view.setInt32(at + WORD * (i + 1), between[i], true);
    view.setInt32(at + this.#lastAt, this.#last, true);
    output.length = at + this.length;
  }

  decode(): string {
    SCRATCH.length = 0;
    this.writeTo(SCRATCH);
    return SCRATCH.decode(0, SCRATCH.length);
  }
}
