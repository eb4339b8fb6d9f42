import type { Bytes } from "../base/bytes.ts";
import type { Handler, Place } from "../parser/events.ts";
import type { QName } from "../parser/tags/qname.ts";
import type { StartTag } from "../parser/tags/start-tag.ts";

/** A step between the source of events and the writer. It hands on whatever a subclass does not override. */
export abstract class Filter implements Handler {
  protected readonly next: Handler;

  constructor(next: Handler) {
    this.next = next;
  }

  abstract startElement(tag: StartTag): void;
  abstract endElement(name: QName, source: Bytes, start: number, end: number): void;

  text(source: Bytes, start: number, end: number, plain: boolean): void {
    this.next.text(source, start, end, plain);
  }

  comment(source: Bytes, start: number, end: number, place: Place): void {
    this.next.comment(source, start, end, place);
  }

  instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    this.next.instruction(target, source, start, end, place);
  }

  endDocument(): void {
    this.next.endDocument();
  }
}
