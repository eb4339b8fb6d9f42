// How each kind of node is written (C14N 1.0, 2.3). All four methods agree on this.
import * as ascii from "../../base/ascii.ts";
import { type Budget, ITEM_COST } from "../../base/budget.ts";
import type { Bytes } from "../../base/bytes.ts";
import { compareCodePoints } from "../../base/characters.ts";
import { Packed } from "../../base/packed.ts";
import type { Handler, Place } from "../../parser/events.ts";
import { type Binding, LONG_URI } from "../../parser/tags/namespaces.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { Attribute, StartTag } from "../../parser/tags/start-tag.ts";
import { spellDeclaration, TEXT_ESCAPES, VALUE_ESCAPES, writeEscaped } from "./escapes.ts";
import type { Output } from "./output.ts";

const EQUALS = ascii.EQUALS;
const GREATER = ascii.GREATER;
const LESS = ascii.LESS;
const LF = ascii.LF;
const QUOTE = ascii.QUOTE;
const SLASH = ascii.SLASH;
const SPACE = ascii.SPACE;

/** Writes nodes. A subclass decides which elements and which namespace declarations. */
export abstract class Writer implements Handler {
  readonly #budget: Budget;
  readonly #output: Output;

  constructor(output: Output, budget: Budget) {
    this.#output = output;
    this.#budget = budget;
  }

  abstract startElement(tag: StartTag): void;
  abstract endElement(name: QName, source: Bytes, start: number, end: number): void;

  protected writeStartTag(tag: StartTag, declarations: Binding[] | undefined): void {
    if (!tag.verbatim || declarations !== undefined) return this.#spellStartTag(tag, declarations);

    const { source, start, end } = tag;
    const hasBracket = source.data[end] === GREATER;
    this.#output.pass(source, start, hasBracket ? end + 1 : end);
    if (!hasBracket) this.#output.flush().push(GREATER);
  }

  #spellStartTag(tag: StartTag, declarations: Binding[] | undefined): void {
    const bytes = this.#output.flush();
    bytes.push(LESS);
    tag.name.bytes.writeTo(bytes);
    this.writeAxes(tag, declarations);
    bytes.push(GREATER);
  }

  /** Declarations come first, sorted by prefix, and then the attributes. */
  protected writeAxes(tag: StartTag, declarations: Binding[] | undefined): void {
    const bytes = this.#output.flush();
    if (declarations !== undefined) this.#writeDeclarations(bytes, declarations);
    for (let i = 0; i < tag.count; i++) writeAttribute(bytes, tag.attributes[i]);
  }

  #writeDeclarations(bytes: Bytes, declarations: Binding[]): void {
    if (declarations.length > 1) declarations.sort((a, b) => compareCodePoints(a.prefix, b.prefix));
    for (const binding of declarations) {
      const { prefix, uri } = binding;
      this.#budget.spend(prefix.length + uri.length + ITEM_COST, "repeated namespace declarations");
      bytes.push(SPACE);
      if (uri.length > LONG_URI) bytes.pushString(spellDeclaration(prefix, uri));
      else (binding.verbatim ??= Packed.of(spellDeclaration(prefix, uri))).writeTo(bytes);
    }
  }

  protected writeEndTag(name: QName, source: Bytes, start: number, end: number): void {
    if (end - start === name.bytes.length + "</>".length) this.#output.pass(source, start, end);
    else spellEndTag(this.#output.flush(), name);
  }

  text(source: Bytes, start: number, end: number, plain: boolean): void {
    if (plain) this.#output.pass(source, start, end);
    else writeEscaped(this.#output.flush(), source, start, end, TEXT_ESCAPES);
  }

  comment(source: Bytes, start: number, end: number, place: Place): void {
    this.#writeDelimited("<!--", source, start, end, "-->", place);
  }

  instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    this.#writeDelimited(start === end ? `<?${target}` : `<?${target} `, source, start, end, "?>", place);
  }

  /** Outside the document element, a line feed stands on the side that faces it. */
  #writeDelimited(open: string, source: Bytes, start: number, end: number, close: string, place: Place): void {
    const bytes = this.#output.flush();
    if (place === "after") bytes.push(LF);
    bytes.pushString(open);
    bytes.pushSpan(source, start, end);
    bytes.pushString(close);
    if (place === "before") bytes.push(LF);
  }

  endDocument(): void {}
}

function spellEndTag(bytes: Bytes, name: QName): void {
  bytes.push(LESS);
  bytes.push(SLASH);
  name.bytes.writeTo(bytes);
  bytes.push(GREATER);
}

function writeAttribute(bytes: Bytes, attribute: Attribute): void {
  const { name, source, start, end, verbatim } = attribute;
  bytes.push(SPACE);
  if (verbatim) return bytes.pushSpan(source, attribute.verbatimStart, end + '"'.length);
  name.bytes.writeTo(bytes);
  bytes.push(EQUALS);
  bytes.push(QUOTE);
  writeEscaped(bytes, source, start, end, VALUE_ESCAPES);
  bytes.push(QUOTE);
}
