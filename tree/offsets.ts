import type { ElementNode } from "./nodes.ts";

/** Offsets around an element's tags. In an empty-element tag, `lastIn` is at the "/>" and `firstIn` is just past it. */
export interface TagOffsets {
  readonly before: number;
  readonly firstIn: number;
  readonly lastIn: number;
  readonly after: number;
}

/** Where an element stands in the UTF-8 bytes that were parsed. It is undefined for one that comes from an entity. */
export function tagOffsets(element: ElementNode): TagOffsets | undefined {
  return element.offsets;
}
