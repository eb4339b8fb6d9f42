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
export function advance(from: Position, { data }: Bytes, end: number): Position {
  let { line, column, afterReturn } = from;
  for (let at = 0; at < end; at++) {
    const byte = data[at];
    if (byte === CR || byte === LF) {
      if (byte === CR || !afterReturn) line++;
      column = 1;
    } else if (!isContinuation(byte)) column++;
    afterReturn = byte === CR;
  }
  return { line, column, offset: from.offset + end, afterReturn };
}
