import { GREATER } from "../../base/ascii.ts";
import type { Budget } from "../../base/budget.ts";
import { type Bytes, NO_BYTES } from "../../base/bytes.ts";
import { joinBytes } from "../../base/octets.ts";
import { StringMap } from "../../base/string-map.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { Output } from "../../canon/writing/output.ts";
import { Writer } from "../../canon/writing/writer.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";

/** An open element, and where its start tag lies in the excerpt. */
interface OpenTag {
  readonly name: QName;
  start: number;
  end: number;
}

/** The attributes of one element type that the DTD makes IDs. */
interface DeclaredIds {
  readonly element: string;
  readonly attributes: StringMap<string>;
}

/** A part of a stream within the start tags around it, written so that it can be parsed without the stream's DTD. */
export class Excerpt extends Writer {
  readonly #output: Output;
  readonly #mayHaveDtd: boolean;
  readonly #open: OpenTag[] = [];
  readonly #declaredIds = new StringMap<DeclaredIds>();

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
    if (this.#mayHaveDtd) this.#respell(tag);
    else {
      bytes.pushSpan(tag.source, tag.start, tag.end);
      bytes.push(GREATER);
    }
    this.#open.push({ name: tag.name, start, end: this.length });
  }

  /** A DTD can add attributes to a tag, and give them their values and types. */
  #respell(tag: StartTag): void {
    this.writeStartTag(tag, tag.declarations.length > 0 ? [...tag.declarations] : undefined);
    for (let i = 0; i < tag.count; i++) {
      if (tag.attributes[i].declaredId) this.#noteId(tag.name.text, tag.attributes[i].name.text);
    }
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
  }

  /** A copy in which the open elements are ended. */
  toDocument(): Uint8Array {
    const endTags = this.#open.map(({ name }) => `</${name.text}>`).reverse().join("");
    return joinBytes([this.#output.flush().contents(), encodeUtf8(endTags)]);
  }

  /** Tells which of the attributes the stream's DTD made IDs. It is empty if there are none. */
  doctype(): Uint8Array {
    const lists = this.#declaredIds.values().map(({ element, attributes }) => {
      const definitions = attributes.values().map((name) => ` ${name} ID #IMPLIED`);
      return `<!ATTLIST ${element}${definitions.join("")}>`;
    });
    return lists.length > 0 ? encodeUtf8(`<!DOCTYPE excerpt [${lists.join("")}]>`) : NO_BYTES;
  }

  #noteId(element: string, attribute: string): void {
    const declared = this.#declaredIds.get(element) ?? { element, attributes: new StringMap<string>() };
    declared.attributes.set(attribute, attribute);
    this.#declaredIds.set(element, declared);
  }
}
