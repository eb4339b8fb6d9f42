import type { Bytes } from "../base/bytes.ts";
import type { QName } from "./tags/qname.ts";
import type { StartTag } from "./tags/start-tag.ts";

/** Where a comment or processing instruction stands, relative to the document element. */
export type Place = "before" | "inside" | "after";

/**
 * Takes a document's content in document order, from the parser or from a tree. Content comes as spans of UTF-8 that
 * are valid during the call.
 */
export interface Handler {
  startElement(tag: StartTag): void;
  /** The span is the end tag as it is written, or the "/>" of an empty-element tag, or empty. */
  endElement(name: QName, source: Bytes, start: number, end: number): void;
  /**
   * A piece of a text node; never empty. A `plain` piece holds none of `&`, `<`, `>` and CR. It stays valid until the
   * next chunk is parsed, as do the spans of tags.
   */
  text(source: Bytes, start: number, end: number, plain: boolean): void;
  comment(source: Bytes, start: number, end: number, place: Place): void;
  instruction(target: string, source: Bytes, start: number, end: number, place: Place): void;
  endDocument(): void;
}
