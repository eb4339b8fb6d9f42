import { CR, LF } from "./ascii.ts";
import type { Bytes } from "./bytes.ts";
import { isContinuation } from "./utf8.ts";

/** A place in a document. The scanner does not count lines; they are counted on failure and as a stream moves on. */
export interface Position {
  readonly line: number;
  readonly column: number;
  /** The bytes before this place are counted too. */
  readonly offset: number;
  /** Whether a CR comes just before, so that an LF here starts no further line. */
  readonly afterReturn: boolean;
}

export const START: Position = { line: 1, column: 1, offset: 0, afterReturn: false };

/** The position of `end`, given the position of the first byte. */
export function advance(from: Position, source: Bytes, end: number): Position {
  if (end === 0) return from;
  const data = source.data, lineEnds = countLineEnds(source, end) - (from.afterReturn && data[0] === LF ? 1 : 0);
  let lineStart = lineEnds > 0 ? end : data[0] === LF ? 1 : 0;
  while (lineStart > 0 && data[lineStart - 1] !== LF && data[lineStart - 1] !== CR) lineStart--;
  return {
    line: from.line + lineEnds,
    column: (lineStart > 0 ? 1 : from.column) + countCharacters(source, lineStart, end),
    offset: from.offset + end,
    afterReturn: data[end - 1] === CR,
  };
}

// A stream counts all that it leaves behind, so the usual cases go a word at a time.

/** Counts each LF, and each CR that no LF follows. */
function countLineEnds({ data, view }: Bytes, end: number): number {
  let count = 0;
  let at = 0;
  for (; at + 4 < end; at += 4) {
    const word = view.getInt32(at, true);
    const returns = flagEqual(word, 0x0d0d0d0d);
    count += sumOfBytes(flagEqual(word, 0x0a0a0a0a));
    if (returns !== 0) count += sumOfBytes(returns & ~flagEqual(view.getInt32(at + 1, true), 0x0a0a0a0a));
  }
  for (; at < end; at++) if (data[at] === LF || (data[at] === CR && (at + 1 === end || data[at + 1] !== LF))) count++;
  return count;
}

/** Counts the bytes that continue no character. */
function countCharacters({ data, view }: Bytes, at: number, end: number): number {
  let count = end - at;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    count -= sumOfBytes((word >>> 7) & ~(word >>> 6) & 0x01010101);
  }
  for (; at < end; at++) if (isContinuation(data[at])) count--;
  return count;
}

/** A word with 1 in each byte in which the two words agree. */
function flagEqual(a: number, b: number): number {
  return (~((((a ^ b) & 0x7f7f7f7f) + 0x7f7f7f7f) | (a ^ b)) >>> 7) & 0x01010101;
}

function sumOfBytes(word: number): number {
  return Math.imul(word, 0x01010101) >>> 24;
}
