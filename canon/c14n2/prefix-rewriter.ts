import type { Bytes } from "../../base/bytes.ts";
import { compareCodePoints } from "../../base/characters.ts";
import { limitError, type Limits } from "../../base/limits.ts";
import { StringMap } from "../../base/string-map.ts";
import type { Handler } from "../../parser/events.ts";
import { type Binding, BINDING_BYTES, LONG_URI, XML_BINDING } from "../../parser/tags/namespaces.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import { Filter } from "../filter.ts";

/** PrefixRewrite="sequential" (C14N 2.0, 2.5.2): each namespace but that of xml gets n0, n1... when first used. */
export class PrefixRewriter extends Filter {
  readonly #limits: Limits;
  readonly #byUri = new StringMap<Binding>();
  /** Looking up a long URI takes time in proportion to its length, so it is done once for each declaration. */
  readonly #ofLongBindings = new WeakMap<Binding, Binding>();
  readonly #openElements: QName[] = [];
  #heldBytes = 0;

  constructor(next: Handler, limits: Limits) {
    super(next);
    this.#limits = limits;
  }

  /** The binding that replaces one which the tag uses. */
  rewrite(binding: Binding, tag: StartTag): Binding {
    const known = this.#known(binding);
    if (known) return known;
    this.#number(tag);
    return this.#known(binding)!;
  }

  #known(binding: Binding): Binding | undefined {
    if (binding.uri.length <= LONG_URI) return binding === XML_BINDING ? binding : this.#byUri.get(binding.uri);
    const known = this.#ofLongBindings.get(binding) ?? this.#byUri.get(binding.uri);
    if (known) this.#ofLongBindings.set(binding, known);
    return known;
  }

  /** Numbers the namespaces that this tag is the first to use, in the order of their URIs. */
  #number(tag: StartTag): void {
    const prefixed = tag.attributes.slice(0, tag.count).filter(({ name }) => name.prefix !== "");
    const used = new Set([tag.binding, ...prefixed.map(({ binding }) => binding), ...tag.mentions]);
    for (
      const uri of [...used].filter((binding) => !this.#known(binding)).map(({ uri }) => uri).sort(compareCodePoints)
    ) {
      if (this.#byUri.get(uri)) continue;
      this.#heldBytes += uri.length + BINDING_BYTES;
      if (this.#heldBytes > this.#limits.tokenBytes) {
        throw limitError("The size of the namespace URIs that rewriting must hold", this.#limits, "tokenBytes");
      }
      this.#byUri.set(uri, { prefix: `n${this.#byUri.size}`, uri, verbatim: undefined });
    }
  }

  override startElement(tag: StartTag): void {
    tag.binding = this.rewrite(tag.binding, tag);
    tag.name = tag.name.withPrefix(tag.binding.prefix);
    for (let i = 0; i < tag.count; i++) {
      const attribute = tag.attributes[i];
      if (attribute.name.prefix === "" || attribute.binding === XML_BINDING) continue;
      attribute.binding = this.rewrite(attribute.binding, tag);
      attribute.name = attribute.name.withPrefix(attribute.binding.prefix);
      attribute.verbatim = false;
    }
    if (tag.mentions.length > 0) tag.mentions = tag.mentions.map((binding) => this.rewrite(binding, tag));
    tag.verbatim = false;
    this.#openElements.push(tag.name);
    this.next.startElement(tag);
  }

  override endElement(_name: QName, source: Bytes): void {
    this.next.endElement(this.#openElements.pop()!, source, 0, 0);
  }
}
