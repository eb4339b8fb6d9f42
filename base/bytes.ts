import { NON_ASCII } from "./ascii.ts";
import { tooLarge } from "./limits.ts";
import { decodeUtf8, utf8Length } from "./utf8.ts";

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);
const NO_VIEW = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(0));

/** Bytes move four at a time, so a write may touch bytes past its end. */
const WORD = 4;
/** Up to this length a loop copies faster than a call of `set`, which needs a new view. */
const SHORT_COPY = 160;
/** Up to this length a loop decodes ASCII faster than a call of TextDecoder. */
const SHORT_STRING = 12;
const SMALLEST_BUFFER = 256;

/** Prefixes and the names of entities come again and again, and a map finds a string that it has met before faster. */
const RECENT = new Array<string>(256).fill("");

/** UTF-8 in a buffer that can grow. Events name a span of one by offsets, which stay valid when it grows. */
export class Bytes {
  // With `declare`, a field is never undefined, so V8 knows its type and need not check that at each use.
  declare data: Uint8Array;
  declare view: DataView;
  length = 0;
  /** The last offset at which a word fits. A field is read faster than the length of a typed array. */
  #lastWord = 0;

  constructor(data: Uint8Array = NO_BYTES) {
    this.data = data;
    this.view = data === NO_BYTES ? NO_VIEW : new DataView(data.buffer, data.byteOffset, data.length);
    this.length = data.length;
    this.#lastWord = data.length - WORD;
  }

  static of(text: string): Bytes {
    const bytes = new Bytes();
    bytes.pushString(text);
    return bytes;
  }

  /** Makes room for `count` more bytes, and a word to spare. */
  reserve(count: number): void {
    if (this.length + count > this.#lastWord) this.#grow(this.length + count + WORD);
  }

  #grow(needed: number): void {
    let data: Uint8Array;
    try {
      data = new Uint8Array(Math.max(needed, 2 * this.data.length, SMALLEST_BUFFER));
    } catch {
      throw tooLarge("a buffer", needed);
    }
    data.set(this.contents());
    this.data = data;
    this.view = new DataView(data.buffer);
    this.#lastWord = data.length - WORD;
  }

  push(byte: number): void {
    if (this.length >= this.#lastWord) this.reserve(1);
    this.data[this.length++] = byte;
  }

  pushCodePoint(code: number): void {
    if (code < NON_ASCII) return this.push(code);
    const length = utf8Length(code);
    this.push((0xff00 >> length) | (code >> 6 * (length - 1)));
    for (let shift = 6 * (length - 2); shift >= 0; shift -= 6) this.push(0x80 | ((code >> shift) & 0x3f));
  }

  pushString(text: string): void {
    this.reserve(3 * text.length);
    for (let i = 0; i < text.length; i++) {
      const code = text.codePointAt(i)!;
      if (code < NON_ASCII) this.data[this.length++] = code;
      else this.pushCodePoint(code);
      if (code > 0xffff) i++;
    }
  }

  pushAll(data: Uint8Array): void {
    this.reserve(data.length);
    this.data.set(data, this.length);
    this.length += data.length;
  }

  pushSpan(source: Bytes, start: number, end: number): void {
    const count = end - start;
    if (count > SHORT_COPY || !source.hasWordAt(end + WORD)) return this.pushAll(source.data.subarray(start, end));
    this.reserve(count + WORD);
    const from = source.view, to = this.view, at = this.length;
    for (let i = 0; i < count; i += 2 * WORD) {
      to.setInt32(at + i, from.getInt32(start + i, true), true);
      to.setInt32(at + i + WORD, from.getInt32(start + i + WORD, true), true);
    }
    this.length = at + count;
  }

  /** Whether a word can be read at this offset, whatever it holds. */
  hasWordAt(at: number): boolean {
    return at <= this.#lastWord;
  }

  contents(): Uint8Array {
    return this.data.subarray(0, this.length);
  }

  decode(start: number, end: number): string {
    const data = this.data;
    if (end - start <= SHORT_STRING) {
      const slot = (data[start] + 8 * data[end - 1] + 32 * (end - start)) & 0xff;
      let text = RECENT[slot];
      let at = start;
      while (at < end && data[at] === text.charCodeAt(at - start)) at++;
      if (at === end && text.length === end - start) return text;

      for (text = "", at = start; at < end && data[at] < NON_ASCII;) text += String.fromCharCode(data[at++]);
      if (at === end) return RECENT[slot] = text;
    }
    return decodeUtf8(data.subarray(start, end));
  }
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}
