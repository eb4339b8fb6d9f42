import { GREATER } from "../../base/ascii.ts";
import type { Budget } from "../../base/budget.ts";
import { type Bytes, NO_BYTES } from "../../base/bytes.ts";
import { joinBytes } from "../../base/octets.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { Output } from "../../canon/writing/output.ts";
import { Writer } from "../../canon/writing/writer.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";

/** A start tag, and where it lies in the excerpt. */
interface Tag {
  readonly name: QName;
  /** Declares those of its attributes that the DTD makes IDs. It is empty if there are none. */
  readonly attlist: string;
  start: number;
  end: number;
}

/** A part of a stream within the start tags around it, written so that it can be parsed without the stream's DTD. */
export class Excerpt extends Writer {
  readonly #output: Output;
  readonly #mayHaveDtd: boolean;
  readonly #open: Tag[] = [];
  /** All the tags of the excerpt that have an `attlist`, in order. */
  #withIds: Tag[] = [];

  constructor(budget: Budget, mayHaveDtd: boolean) {
    const output = new Output();
    super(output, budget);
    this.#output = output;
    this.#mayHaveDtd = mayHaveDtd;
  }

  get length(): number {
    return this.#output.flush().length;
  }

  get depth(): number {
    return this.#open.length;
  }

  override startElement(tag: StartTag): void {
    const bytes = this.#output.flush();
    const start = bytes.length;
    // A DTD can add attributes to a tag, and give them their values and types.
    if (this.#mayHaveDtd) this.writeStartTag(tag, tag.declarations.length > 0 ? [...tag.declarations] : undefined);
    else {
      bytes.pushSpan(tag.source, tag.start, tag.end);
      bytes.push(GREATER);
    }

    const written = { name: tag.name, attlist: this.#mayHaveDtd ? attlistOf(tag) : "", start, end: this.length };
    this.#open.push(written);
    if (written.attlist) this.#withIds.push(written);
  }

  override endElement(name: QName, source: Bytes, start: number, end: number): void {
    this.#open.pop();
    this.writeEndTag(name, source, start, end);
  }

  /** Takes out the innermost open element. */
  discardElement(): void {
    this.truncate(this.#open.pop()!.start);
  }

  truncate(length: number): void {
    this.#output.flush().length = length;
    while (this.#withIds.length > 0 && this.#withIds.at(-1)!.start >= length) this.#withIds.pop();
  }

  keepOnlyOpenTags(): void {
    const bytes = this.#output.flush();
    bytes.length = 0;
    for (const tag of this.#open) {
      bytes.data.copyWithin(bytes.length, tag.start, tag.end);
      tag.end += bytes.length - tag.start;
      tag.start = bytes.length;
      bytes.length = tag.end;
    }
    this.#withIds = this.#open.filter(({ attlist }) => attlist);
  }

  /** A copy in which the open elements are ended. */
  toDocument(): Uint8Array {
    const endTags = this.#open.map(({ name }) => `</${name.text}>`).reverse().join("");
    return joinBytes([this.#output.flush().contents(), encodeUtf8(endTags)]);
  }

  /** Tells which of the attributes the stream's DTD made IDs. It is empty if there are none. */
  doctype(): Uint8Array {
    const lists = new Set(this.#withIds.map(({ attlist }) => attlist));
    return lists.size > 0 ? encodeUtf8(`<!DOCTYPE excerpt [${[...lists].join("")}]>`) : NO_BYTES;
  }
}

function attlistOf({ name, attributes, count }: StartTag): string {
  let definitions = "";
  for (let i = 0; i < count; i++) {
    if (attributes[i].declaredId) definitions += ` ${attributes[i].name.text} ID #IMPLIED`;
  }
  return definitions && `<!ATTLIST ${name.text}${definitions}>`;
}
