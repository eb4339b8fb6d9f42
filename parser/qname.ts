import { Bytes, WORD } from "./bytes.ts";
import { isNameStart } from "./characters.ts";
import type { AttributeList } from "./dtd/declarations.ts";
import { quote, XmlError } from "./error.ts";
import { type Binding, lookUp, type NamespaceScope, NO_NAMESPACE } from "./namespaces.ts";

/** Checks that a Name is also a Namespaces [7] QName, and returns the index of its colon, or -1. */
export function colonOf(name: string): number {
  const colon = name.indexOf(":");
  if (colon < 0) return colon;
  if (colon === 0 || name.includes(":", colon + 1) || !isNameStart(name.codePointAt(colon + 1) ?? 0)) {
    throw new XmlError("namespace", `The name ${quote(name)} must have the form name or prefix:name`);
  }
  return colon;
}

/**
 * The name of an element or attribute, with all that is worked out once for it. Equal names are nearly always one
 * object, but nothing may rely on that, since the table of names is bounded.
 */
export class QName {
  readonly text: string;
  readonly prefix: string;
  readonly localName: string;
  /** As an attribute, the prefix that it declares: "" for xmlns, and undefined if it declares none. */
  readonly declares: string | undefined;
  /** The UTF-8 of the name, four bytes to a little-endian word. The last word is filled up with zeros. */
  readonly words: Int32Array;
  /** The length in UTF-8. */
  readonly length: number = 0;
  /** As an element, what the DTD says of its attributes. */
  attributeList: AttributeList | undefined = undefined;

  // The place of this name in the table, and of the names that came after it the last time.
  slot = 0;
  nextElementSlot = 0;
  nextAttributeSlot = 0;

  #binding = NO_NAMESPACE;
  #scopeVersion = -1;
  #renamed: QName | undefined = undefined;

  constructor(source: Bytes, start: number, end: number) {
    const text = this.text = source.decode(start, end), colon = colonOf(text);
    this.prefix = colon < 0 ? "" : text.slice(0, colon);
    this.localName = colon < 0 ? text : text.slice(colon + 1);
    this.declares = text === "xmlns" ? "" : this.prefix === "xmlns" ? this.localName : undefined;
    this.length = end - start;
    const words = this.words = new Int32Array((this.length >> 2) + 1), data = source.data;
    for (let i = 0; i < end - start; i++) words[i >> 2] |= data[start + i] << 8 * (i % WORD);
  }

  static of(text: string): QName {
    const bytes = new Bytes();
    bytes.pushString(text);
    return new QName(bytes, 0, bytes.length);
  }

  /** Whether the bytes at `at` start with this name. A word past the name must be readable. */
  isAt(view: DataView, at: number): boolean {
    const words = this.words, last = this.length >> 2;
    for (let i = 0; i < last; i++, at += WORD) if (view.getInt32(at, true) !== words[i]) return false;
    return (view.getInt32(at, true) & ((1 << 8 * (this.length % WORD)) - 1)) === words[last];
  }

  writeTo(output: Bytes): void {
    output.reserve(this.length);
    const { view, length } = output, words = this.words;
    for (let i = 0; i < words.length; i++) view.setInt32(length + WORD * i, words[i], true);
    output.length = length + this.length;
  }

  /** The binding of the prefix, in the one scope of the parse that made this name. */
  bindingIn(scope: NamespaceScope): Binding {
    if (this.#scopeVersion !== scope.version) {
      this.#binding = lookUp(scope, this.prefix, this.text);
      this.#scopeVersion = scope.version;
    }
    return this.#binding;
  }

  withPrefix(prefix: string): QName {
    if (this.#renamed?.prefix !== prefix) this.#renamed = QName.of(`${prefix}:${this.localName}`);
    return this.#renamed;
  }
}
