import { Bytes } from "../../base/bytes.ts";
import { compareCodePoints } from "../../base/characters.ts";
import { type Binding, initialScope, type NamespaceScope, NO_BINDINGS, NO_NAMESPACE } from "./namespaces.ts";
import { NO_NAME, type QName } from "./qname.ts";

const NOTHING = /* @__PURE__ */ new Bytes();

/** Up to this many attributes, an insertion sort beats the built-in one. */
const FEW = 16;

/** An attribute with its normalized value, which is a span of `source`. */
export class Attribute {
  name: QName = NO_NAME;
  binding: Binding = NO_NAMESPACE;
  source: Bytes = NOTHING;
  start = 0;
  end = 0;
  /** Whether the source spells it as the canonical form does: `name="value"`, with nothing to escape. */
  verbatim = false;
  /** Whether the DTD gives it the type ID. */
  declaredId = false;
  /** Its place among the attributes of the tag, as they were written. */
  index = 0;
  /** Where it starts in the source of the tag, for errors. */
  at = 0;

  get value(): string {
    return this.source.decode(this.start, this.end);
  }

  /** Where `name="value"` starts in the source, if it is verbatim. */
  get verbatimStart(): number {
    return this.start - '="'.length - this.name.bytes.length;
  }

  setSpan(source: Bytes, start: number, end: number): void {
    this.source = source;
    this.start = start;
    this.end = end;
    this.verbatim = false;
  }

  setValue(value: string): void {
    const bytes = Bytes.of(value);
    this.setSpan(bytes, 0, bytes.length);
  }
}

/** Attributes sort by namespace URI, then by local name, each by code point (C14N 1.0, 2.2). */
export function compareAttributes(a: Attribute, b: Attribute): number {
  return a.binding === b.binding || a.binding.uri === b.binding.uri
    ? a.name.compareLocalName(b.name)
    : compareCodePoints(a.binding.uri, b.binding.uri);
}

/** A start tag, with defaults added and names resolved. One object serves a whole parse; a handler may change it. */
export class StartTag {
  name: QName = NO_NAME;
  binding: Binding = NO_NAMESPACE;
  /** The first `count` are in use, in the order of `compareAttributes`. Namespace declarations are not among them. */
  readonly attributes: Attribute[] = [new Attribute()];
  count = 0;
  declarations: readonly Binding[] = NO_BINDINGS;
  /** Bindings that only values or text use. C14N 2.0 finds these. */
  mentions: readonly Binding[] = NO_BINDINGS;
  /** The bindings in scope, from this event until the element's end has been handled. */
  readonly scope: NamespaceScope = initialScope();
  /** The order of the element, if the tag comes from a tree, and else 0. */
  order = 0;

  // The tag as it is written, from "<" up to but without ">" or "/>". From a tree, it holds only if `verbatim`.
  source: Bytes = NOTHING;
  start = 0;
  end = 0;
  /** Whether that span declares no namespace, and is the canonical spelling of the name and attributes. */
  verbatim = false;

  add(name: QName, binding: Binding): Attribute {
    if (this.count === this.attributes.length) this.attributes.push(new Attribute());
    const attribute = this.attributes[this.count];
    attribute.name = name;
    attribute.binding = binding;
    attribute.declaredId = false;
    attribute.index = this.count++;
    return attribute;
  }

  /** Removes the attributes that match, keeping the order of the others. */
  removeWhere(matches: (attribute: Attribute) => boolean): void {
    const attributes = this.attributes;
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      const attribute = attributes[i];
      if (matches(attribute)) continue;
      attributes[i] = attributes[kept];
      attributes[kept++] = attribute;
    }
    if (kept < this.count) this.verbatim = false;
    this.count = kept;
  }

  /** Sorts the attributes. Returns the later of two that have the same namespace and local name, if there are such. */
  sort(compare: typeof compareAttributes = compareAttributes): Attribute | undefined {
    const { attributes, count } = this;
    if (count > FEW) sortMany(this, compare);
    for (let i = 1; i < count; i++) {
      const attribute = attributes[i];
      let at = i, order = 1;
      while (at > 0 && (order = compare(attributes[at - 1], attribute)) > 0) attributes[at] = attributes[--at];
      if (at < i) {
        attributes[at] = attribute;
        this.verbatim = false;
      }
      if (order === 0) return attribute;
    }
  }
}

function sortMany(tag: StartTag, compare: typeof compareAttributes): void {
  const { attributes, count } = tag;
  attributes.slice(0, count).sort(compare).forEach((attribute, i) => attributes[i] = attribute);
  tag.verbatim = false;
}
