import { Bytes } from "../../base/bytes.ts";
import { isBlank } from "../../base/characters.ts";
import { quote, XmlError } from "../../base/error.ts";
import { limitError, type Limits } from "../../base/limits.ts";
import { StringMap } from "../../base/string-map.ts";
import type { Handler, Place } from "../../parser/events.ts";
import { type Binding, type NamespaceScope, undeclaredPrefix } from "../../parser/tags/namespaces.ts";
import type { QName } from "../../parser/tags/qname.ts";
import { type Attribute, StartTag } from "../../parser/tags/start-tag.ts";
import { Filter } from "../filter.ts";
import type { QNameAware } from "../options.ts";
import { matchesAny, matchesName } from "../subset/names.ts";
import { mapQName, mapXPath, type PrefixMapper } from "./embedded-prefixes.ts";
import type { PrefixRewriter } from "./prefix-rewriter.ts";

/** About the memory that a comment or instruction takes while it waits, with the text beside it. */
const CHILD_BYTES = 128;

/** A text, comment or processing instruction that waits with its element, as a span of the held bytes. */
interface HeldChild {
  readonly kind: "text" | "comment" | "instruction";
  readonly target: string;
  readonly start: number;
  end: number;
}

/**
 * QNameAware (C14N 2.0, 2.5.3): counts the prefixes in the listed values and texts as visibly used, and rewrites them
 * along with the names. A start tag waits until its text is known. The text of an element that has child elements is
 * no QName, and stays as it is.
 */
export class QNameContent extends Filter {
  readonly #listed: QNameAware;
  readonly #limits: Limits;
  readonly #rewriter: PrefixRewriter | undefined;
  /** A copy of the present start tag, and the bindings that its content uses. */
  readonly #tag = new StartTag();
  readonly #mentioned = new StringMap<Binding>();
  #scope: NamespaceScope = this.#tag.scope;
  /** How the text of the waiting element is read. Undefined if none is waiting. */
  #mapText: PrefixMapper | undefined;
  readonly #held = new Bytes();
  #children: HeldChild[] = [];
  #overhead = 0;

  constructor(next: Handler, listed: QNameAware, limits: Limits, rewriter: PrefixRewriter | undefined) {
    super(next);
    this.#listed = listed;
    this.#limits = limits;
    this.#rewriter = rewriter;
  }

  override startElement(tag: StartTag): void {
    if (this.#mapText) this.#release(undefined);
    this.#scope = tag.scope;
    this.#mentioned.clear();
    for (const { value } of this.#listedAttributes(tag)) this.#mention(mapQName, value);

    const { elements, xpathElements } = this.#listed;
    this.#mapText = matchesAny(xpathElements, tag) ? mapXPath : matchesAny(elements, tag) ? mapQName : undefined;
    if (this.#mapText) this.#copy(tag);
    else this.#sendTag(tag);
  }

  override endElement(name: QName, source: Bytes, start: number, end: number): void {
    if (this.#mapText) this.#release(this.#mapText);
    this.next.endElement(name, source, start, end);
  }

  override text(source: Bytes, start: number, end: number, plain: boolean): void {
    if (this.#mapText) this.#hold("text", source, start, end);
    else this.next.text(source, start, end, plain);
  }

  override comment(source: Bytes, start: number, end: number, place: Place): void {
    if (this.#mapText) this.#hold("comment", source, start, end);
    else this.next.comment(source, start, end, place);
  }

  override instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    if (this.#mapText) this.#hold("instruction", source, start, end, target);
    else this.next.instruction(target, source, start, end, place);
  }

  #listedAttributes(tag: StartTag): Attribute[] {
    const { attributes, unqualifiedAttributes = [] } = this.#listed;
    return tag.attributes.slice(0, tag.count).filter((attribute) =>
      attribute.name.prefix !== ""
        ? matchesAny(attributes, attribute)
        : unqualifiedAttributes.some(({ localName, parent }) =>
          localName === attribute.name.localName && matchesName(parent, tag)
        )
    );
  }

  #mention(map: PrefixMapper, text: string): void {
    map(text, (prefix) => {
      const binding = this.#scope.get(prefix);
      if (!binding) throw undeclaredPrefix(prefix, text);
      this.#mentioned.set(prefix, binding);
      return prefix;
    });
  }

  #rewrite(map: PrefixMapper, text: string, tag: StartTag): string {
    const rewriter = this.#rewriter;
    return rewriter ? map(text, (prefix) => rewriter.rewrite(this.#mentioned.get(prefix)!, tag).prefix) : text;
  }

  #sendTag(tag: StartTag): void {
    if (this.#mentioned.size > 0 || tag === this.#tag) tag.mentions = this.#mentioned.values();
    for (const attribute of this.#rewriter && this.#mentioned.size > 0 ? this.#listedAttributes(tag) : []) {
      attribute.setValue(this.#rewrite(mapQName, attribute.value, tag));
    }
    this.next.startElement(tag);
  }

  #copy({ name, binding, attributes, count }: StartTag): void {
    const copy = Object.assign(this.#tag, { name, binding, count: 0 });
    for (const attribute of attributes.slice(0, count)) {
      copy.add(attribute.name, attribute.binding).setValue(attribute.value);
    }
  }

  #hold(kind: HeldChild["kind"], source: Bytes, start: number, end: number, target = ""): void {
    const held = this.#held, children = this.#children;
    if (kind !== "text" || children.at(-1)?.kind !== "text") {
      children.push({ kind, target, start: held.length, end: 0 });
      if (kind !== "text") this.#overhead += target.length + CHILD_BYTES;
    }
    if (held.length + end - start + this.#overhead > this.#limits.tokenBytes) {
      throw limitError("The content of an element that qnameAware lists", this.#limits, "tokenBytes");
    }
    held.pushSpan(source, start, end);
    children.at(-1)!.end = held.length;
  }

  #release(map: PrefixMapper | undefined): void {
    const held = this.#held, tag = this.#tag;
    const texts = this.#children.flatMap(({ kind, start, end }) => kind === "text" ? held.decode(start, end) : []);
    if (map && texts.filter((text) => !isBlank(text)).length > 1) {
      throw new XmlError(
        "namespace",
        `A comment or instruction splits the text of ${quote(tag.name.text)}, which holds prefixes`,
      );
    }
    for (const text of texts) if (map) this.#mention(map, text);
    this.#sendTag(tag);
    for (const { kind, target, start, end } of this.#children) {
      if (kind === "comment") this.next.comment(held, start, end, "inside");
      else if (kind === "instruction") this.next.instruction(target, held, start, end, "inside");
      else {
        const text = held.decode(start, end), bytes = Bytes.of(map ? this.#rewrite(map, text, tag) : text);
        this.next.text(bytes, 0, bytes.length, false);
      }
    }
    this.#mapText = undefined;
    this.#children = [];
    held.length = this.#overhead = 0;
  }
}
