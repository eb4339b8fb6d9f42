// Finding the end of a run of ordinary characters. This reads most of a document, and checks its UTF-8 on the way.
import * as ascii from "../../base/ascii.ts";
import type { Bytes } from "../../base/bytes.ts";
import { isChar } from "../../base/characters.ts";
import { readCodePoint, utf8Length } from "../../base/utf8.ts";

const NON_ASCII = ascii.NON_ASCII;

/** The characters that a run may hold. */
export interface CharClass {
  /** For each byte, 1 if it is by itself such a character, 2 if it is no ASCII, and else 0. */
  readonly table: Uint8Array;
  /** A delimiter that `suspects` does not find by itself, in each byte of a word. */
  readonly extra: number;
  /** All bits if any of `"&'<>` is a delimiter, and else none. */
  readonly markup: number;
  /** All bits if LF is a delimiter, and else none. */
  readonly lineFeed: number;
}

/** Every Char but the delimiters. Only one of those may be other than `"&'<>` and white space. */
export function allCharsExcept(delimiters: string): CharClass {
  const table = new Uint8Array(256).fill(1, ascii.SPACE).fill(2, NON_ASCII);
  table[ascii.TAB] = table[ascii.LF] = table[ascii.CR] = 1;
  for (const delimiter of delimiters) table[delimiter.charCodeAt(0)] = 0;
  return {
    table,
    markup: /["&'<>]/.test(delimiters) ? -1 : 0,
    lineFeed: delimiters.includes("\n") ? -1 : 0,
    extra: Math.imul(/[^"&'<>\s]/.exec(delimiters)?.[0].charCodeAt(0) ?? 0, 0x01010101),
  };
}

/**
 * Tests four bytes at once, and sets the top bit of each that may end a run. Subtracting 1 from a byte sets its top
 * bit if it was zero, so each term makes the bytes that it looks for zero. Adding 0x60 leaves the top bit clear in
 * a control character. A borrow or carry can only spoil later bytes.
 */
function suspects(word: number, { extra, markup, lineFeed }: CharClass): number {
  const allButLineFeeds = (word ^ 0x0a0a0a0a) + 0x7f7f7f7f;
  const controls = ~(word + 0x60606060) & (allButLineFeeds | lineFeed);
  const quotesAndAmpersand = ((word | 0x05050505) ^ 0x27272727) - 0x01010101;
  const angleBrackets = ((word | 0x02020202) ^ 0x3e3e3e3e) - 0x01010101;
  return (word | controls | (quotesAndAmpersand | angleBrackets) & markup | ((word ^ extra) - 0x01010101)) & 0x80808080;
}

/** The first byte from `at` on that is a delimiter, is no valid character, or starts one that `end` cuts short. */
export function endOfRun({ data, view }: Bytes, at: number, end: number, characters: CharClass): number {
  const lastPair = end - 8;
  while (true) {
    while (at <= lastPair) {
      let found = suspects(view.getInt32(at, true), characters);
      if (found === 0) found = suspects(view.getInt32(at += 4, true), characters);
      if (found !== 0) {
        at += (31 - Math.clz32(found & -found)) >> 3;
        break;
      }
      at += 4;
    }
    if (at >= end || characters.table[data[at]] === 0) return at;
    const after = endOfSuspects(data, at, end, characters.table);
    if (after === at) return at;
    // The `| 0` lets V8 keep the offset as a plain integer.
    at = after | 0;
  }
}

/** Passes the characters from `at` on that are suspected but belong to the run. */
function endOfSuspects(data: Uint8Array, at: number, end: number, table: Uint8Array): number {
  const byte = data[at];
  if (byte >= NON_ASCII) return endOfNonAscii(data, at, end);
  // Each tab is a suspect, so a row of them goes faster byte by byte.
  do at++; while (at < end && data[at] <= byte && table[data[at]] === 1);
  return at;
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
