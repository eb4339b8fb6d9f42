import { COLON } from "../../base/ascii.ts";
import { Bytes } from "../../base/bytes.ts";
import { compareCodePoints, isNameStart } from "../../base/characters.ts";
import { quote, XmlError } from "../../base/error.ts";
import { Packed } from "../../base/packed.ts";
import type { Watched } from "../../base/scoped-map.ts";
import type { StringMap } from "../../base/string-map.ts";
import { readCodePoint } from "../../base/utf8.ts";
import type { AttributeList } from "../dtd/declarations.ts";
import { type Binding, type NamespaceScope, undeclaredPrefix } from "./namespaces.ts";

/** What a DTD says of attributes, by the name of the element. */
export type AttributeLists = StringMap<AttributeList<QName>>;

/** Checks that a Name is also a Namespaces [7] QName, and returns where its local part starts. */
export function localPartOf(source: Bytes, start: number, end: number): number {
  const data = source.data;
  let local = start;
  for (let at = start; at < end; at++) {
    if (data[at] !== COLON) continue;
    if (at === start || local !== start || at + 1 === end || !isNameStart(readCodePoint(data, at + 1, end))) {
      const name = quote(source.decode(start, end));
      throw new XmlError("namespace", `The name ${name} must have the form name or prefix:name`);
    }
    local = at + 1;
  }
  return local;
}

/**
 * The name of an element or attribute, with all that is worked out once for it. Equal names are nearly always one
 * object, but nothing may rely on that, since the table of names is bounded.
 */
export class QName {
  declare readonly bytes: Packed;
  readonly prefix: string = "";
  readonly hasPrefix: boolean = false;
  /** As an attribute, the prefix that it declares: "" for xmlns, and undefined if it declares none. */
  readonly declares: string | undefined;
  /** As an element, what the DTD says of its attributes. */
  attributeList: AttributeList<QName> | undefined;
  /** In a tree, the index of the label that it had the last time. */
  label = 0;

  // The place of this name in the table, and of the names that came after it lately.
  slot = 0;
  nextElementSlot = 0;
  otherElementSlot = 0;
  nextAttributeSlot = 0;

  /** The first three bytes of the local name, which settle most comparisons: UTF-8 sorts as its code points do. */
  readonly #rank: number = 0;
  #text: string | undefined;
  #localName: string | undefined;
  #binding: Watched<Binding> | undefined;
  #renamed: QName | undefined;

  constructor(source: Bytes, start: number, end: number) {
    const local = localPartOf(source, start, end);
    this.bytes = new Packed(source, start, end);
    for (let at = local; at < local + 3; at++) this.#rank = (this.#rank << 8) | (at < end ? source.data[at] : 0);

    this.hasPrefix = local > start;
    if (this.hasPrefix) this.prefix = source.decode(start, local - 1);
    if (this.prefix === "xmlns") this.declares = source.decode(local, end);
    else if (end - start === "xmlns".length && this.text === "xmlns") this.declares = "";
  }

  static of(text: string): QName {
    const bytes = Bytes.of(text);
    return new QName(bytes, 0, bytes.length);
  }

  get text(): string {
    return this.#text ??= this.bytes.decode();
  }

  get localName(): string {
    return this.#localName ??= this.prefix === "" ? this.text : this.text.slice(this.prefix.length + 1);
  }

  compareLocalName(other: QName): number {
    return this.#rank - other.#rank || compareCodePoints(this.localName, other.localName);
  }

  /** The binding of the prefix, in the scope of the one parse that owns this name for now. */
  bindingIn(scope: NamespaceScope): Binding {
    return this.#binding?.value ?? this.#lookUp(scope);
  }

  #lookUp(scope: NamespaceScope): Binding {
    const binding = (this.#binding = scope.watch(this.prefix))?.value;
    if (binding === undefined) throw undeclaredPrefix(this.prefix, this.text);
    return binding;
  }

  withPrefix(prefix: string): QName {
    if (this.#renamed?.prefix !== prefix) this.#renamed = QName.of(`${prefix}:${this.localName}`);
    return this.#renamed;
  }
}

/** Stands in until a name has been read. An array that starts with it is one of objects, which V8 fills faster. */
export const NO_NAME: QName = /* @__PURE__ */ QName.of("");
