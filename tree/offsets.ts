import { APOSTROPHE, GREATER, LESS, QUOTE } from "../base/ascii.ts";
import { END, START } from "./layout.ts";
import type { ElementNode } from "./nodes.ts";

/** Offsets around an element's tags. In an empty-element tag, `lastIn` is at the "/>" and `firstIn` is just past it. */
export interface TagOffsets {
  readonly before: number;
  readonly firstIn: number;
  readonly lastIn: number;
  readonly after: number;
}

/**
 * Where an element stands in the UTF-8 that was parsed, a byte order mark counted. It is undefined for one that comes
 * from an entity, and in a document of another encoding.
 */
export function tagOffsets({ document: { tape }, order }: ElementNode): TagOffsets | undefined {
  const start = tape.tags[tape.tagOf(order) + START];
  const end = tape.tags[tape.tagOf(order) + END];
  if (start === end || tape.isTranscoded) return undefined;

  const { data } = tape.source;
  let close = start;
  for (; data[close] !== GREATER; close++) {
    if (data[close] === QUOTE || data[close] === APOSTROPHE) close = data.indexOf(data[close], close + 1);
  }

  // The bytes are the tree's own, so only a byte order mark can lie before them in their buffer.
  const shift = data.byteOffset;
  const isEmptyTag = close + 1 === end;
  return {
    before: shift + start,
    firstIn: shift + (isEmptyTag ? close : close + 1),
    lastIn: shift + (isEmptyTag ? close - 1 : data.lastIndexOf(LESS, end - 1)),
    after: shift + end,
  };
}
