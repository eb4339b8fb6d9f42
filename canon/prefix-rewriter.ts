import { ITEM_COST } from "../parser/budget.ts";
import type { Bytes } from "../parser/bytes.ts";
import { compareCodePoints } from "../parser/characters.ts";
import type { Handler } from "../parser/events.ts";
import { limitError, type Limits } from "../parser/limits.ts";
import { type Binding, XML_BINDING } from "../parser/namespaces.ts";
import type { QName } from "../parser/qname.ts";
import type { StartTag } from "../parser/start-tag.ts";
import { Filter } from "./filter.ts";

/** PrefixRewrite="sequential" (C14N 2.0, 2.5.2): each namespace but that of xml gets n0, n1... when first used. */
export class PrefixRewriter extends Filter {
  readonly #limits: Limits;
  readonly #byUri = new Map<string, Binding>([[XML_BINDING.uri, XML_BINDING]]);
  readonly #openElements: QName[] = [];
  #heldBytes = 0;

  constructor(next: Handler, limits: Limits) {
    super(next);
    this.#limits = limits;
  }

  /** The binding that replaces one which the tag uses. */
  rewrite({ uri }: Binding, tag: StartTag): Binding {
    return this.#byUri.get(uri) ?? this.#number(tag).get(uri)!;
  }

  /** Numbers the namespaces that this tag is the first to use, in the order of their URIs. */
  #number(tag: StartTag): Map<string, Binding> {
    const prefixed = tag.attributes.slice(0, tag.count).filter(({ name }) => name.prefix !== "");
    const used = new Set(
      [tag.binding, ...prefixed.map(({ binding }) => binding), ...tag.mentions].map(({ uri }) => uri),
    );
    for (const uri of [...used].filter((uri) => !this.#byUri.has(uri)).sort(compareCodePoints)) {
      this.#heldBytes += uri.length + ITEM_COST;
      if (this.#heldBytes > this.#limits.tokenBytes) {
        throw limitError("The size of the namespace URIs that rewriting must hold", this.#limits, "tokenBytes");
      }
      this.#byUri.set(uri, { prefix: `n${this.#byUri.size - 1}`, uri, verbatim: undefined });
    }
    return this.#byUri;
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
