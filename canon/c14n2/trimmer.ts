import { Bytes } from "../../base/bytes.ts";
import { isSpace } from "../../base/characters.ts";
import { limitError, type Limits } from "../../base/limits.ts";
import type { Handler, Place } from "../../parser/events.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import { Filter } from "../filter.ts";
import type { Inheritance } from "../subset/inheritance.ts";

/**
 * TrimTextNodes (C14N 2.0, 2.2): removes white space at both ends of each text, except under xml:space="preserve".
 * Texts that become adjacent because something between them is left out count as one.
 */
export class Trimmer extends Filter {
  readonly #limits: Limits;
  readonly #context: Inheritance;
  /** For each open element, whether its text is preserved. */
  readonly #preserving: boolean[] = [];
  /** White space that is written only if more text follows. */
  readonly #held = new Bytes();
  #atStart = true;

  constructor(next: Handler, limits: Limits, context: Inheritance) {
    super(next);
    this.#limits = limits;
    this.#context = context;
  }

  override startElement(tag: StartTag): void {
    const open = this.#preserving;
    const own = tag.attributes.find(({ name }, i) => i < tag.count && name.text === "xml:space");
    open.push(own ? own.value === "preserve" : open.at(-1) ?? this.#context.preservesSpace);
    this.#endText();
    this.next.startElement(tag);
  }

  override endElement(name: QName, source: Bytes, start: number, end: number): void {
    this.#preserving.pop();
    this.#endText();
    this.next.endElement(name, source, start, end);
  }

  override text(source: Bytes, start: number, end: number, plain: boolean): void {
    if (this.#preserving.at(-1)) return this.next.text(source, start, end, plain);
    // In slices, so that white space meets the limit however the text was cut.
    const slice = Math.max(1, Math.floor(this.#limits.tokenBytes));
    for (let at = start; at < end; at += slice) this.#trim(source, at, Math.min(at + slice, end), plain);
  }

  #trim(source: Bytes, start: number, end: number, plain: boolean): void {
    const data = source.data, held = this.#held;
    let first = start, last = end;
    while (first < end && isSpace(data[first])) first++;
    if (first > start && !this.#atStart) this.#hold(source, start, first);
    if (first === end) return;
    while (isSpace(data[last - 1])) last--;

    if (held.length > 0) this.next.text(held, 0, held.length, false);
    this.next.text(source, first, last, plain);
    held.length = 0;
    this.#atStart = false;
    if (last < end) this.#hold(source, last, end);
  }

  #hold(source: Bytes, start: number, end: number): void {
    if (this.#held.length + end - start > this.#limits.tokenBytes) {
      throw limitError("The white space that trimming must hold", this.#limits, "tokenBytes");
    }
    this.#held.pushSpan(source, start, end);
  }

  override comment(source: Bytes, start: number, end: number, place: Place): void {
    this.#endText();
    this.next.comment(source, start, end, place);
  }

  override instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    this.#endText();
    this.next.instruction(target, source, start, end, place);
  }

  #endText(): void {
    this.#held.length = 0;
    this.#atStart = true;
  }
}
