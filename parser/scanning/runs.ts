// Finding the end of a run of ordinary characters. This reads most of a document, and checks its UTF-8 on the way.
import { ASCII } from "../../base/ascii.ts";
import type { Bytes } from "../../base/bytes.ts";
import { byteTable, isChar } from "../../base/characters.ts";
import { readCodePoint, utf8Length } from "../../base/utf8.ts";

const { CR, NON_ASCII } = ASCII;

/** The characters that a run may hold. */
export interface CharClass {
  /** For each byte, 1 if it is by itself such a character. */
  readonly table: Uint8Array;
  /** A delimiter that `suspects` does not find by itself, in each byte of a word. */
  readonly extra: number;
}

/** Every Char but CR, which line ends change, and the delimiters. Only one may be other than `"&'<>`, TAB or LF. */
export function allCharsExcept(delimiters: string): CharClass {
  const isOrdinary = (byte: number): boolean => byte !== CR && !delimiters.includes(String.fromCharCode(byte));
  return {
    table: byteTable((byte) => byte < NON_ASCII && isChar(byte) && isOrdinary(byte)),
    extra: Math.imul(/[^"&'<>\t\n]/.exec(delimiters)?.[0].charCodeAt(0) ?? 0, 0x01010101),
  };
}

/**
 * Tests four bytes at once, and sets the top bit of each that may end a run. Subtracting 1 from a byte sets its top
 * bit if it was zero, so each term makes the bytes that it looks for zero. A borrow can only spoil later bytes.
 */
function suspects(word: number, extra: number): number {
  const controls = word - 0x20202020;
  const quotesAndAmpersand = ((word | 0x05050505) ^ 0x27272727) - 0x01010101;
  const angleBrackets = ((word | 0x02020202) ^ 0x3e3e3e3e) - 0x01010101;
  return (word | controls | quotesAndAmpersand | angleBrackets | ((word ^ extra) - 0x01010101)) & 0x80808080;
}

/** The first byte from `at` on that is a delimiter, is no valid character, or starts one that `end` cuts short. */
export function endOfRun({ data, view }: Bytes, at: number, end: number, { table, extra }: CharClass): number {
  const lastWord = end - 4;
  while (true) {
    while (at <= lastWord) {
      const found = suspects(view.getInt32(at, true), extra);
      if (found !== 0) {
        at += (31 - Math.clz32(found & -found)) >> 3;
        break;
      }
      at += 4;
    }
    if (at >= end) return at;
    const byte = data[at];
    if (table[byte] === 1) at++;
    else if (byte < NON_ASCII) return at;
    else {
      const after = endOfNonAscii(data, at, end);
      if (after === at) return at;
      at = after;
    }
  }
}

function endOfNonAscii(data: Uint8Array, at: number, end: number): number {
  while (at < end && data[at] >= NON_ASCII) {
    const lead = data[at];
    // With these first bytes, any continuation makes a Char.
    if (lead >= 0xc2 && lead < 0xe0 && at + 1 < end && (data[at + 1] & 0xc0) === 0x80) at += 2;
    else if (lead > 0xe0 && lead < 0xed && at + 2 < end && ((data[at + 1] << 8 | data[at + 2]) & 0xc0c0) === 0x8080) {
      at += 3;
    } else {
      const code = readCodePoint(data, at, end);
      if (!isChar(code)) break;
      at += utf8Length(code);
    }
  }
  return at;
}
