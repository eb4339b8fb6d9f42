import type { Bytes } from "../../base/bytes.ts";
import { XmlError } from "../../base/error.ts";
import type { Handler, Place } from "../../parser/events.ts";
import { type Binding, XML_BINDING } from "../../parser/tags/namespaces.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { Attribute, StartTag } from "../../parser/tags/start-tag.ts";
import { AttributeNode, ElementNode, type Parent } from "../../tree/nodes.ts";
import { Filter } from "../filter.ts";
import type { Name, Selector } from "../options.ts";
import type { Settings } from "../settings.ts";
import type { Inheritance } from "./inheritance.ts";
import { matchesAny } from "./names.ts";
import { checkSameDocument } from "./node-set.ts";
import { Selectors } from "./selectors.ts";

const NOWHERE = -1;

/**
 * Lets the included subtrees through, less the excluded subtrees and attributes, in one pass. The top element of each
 * subtree is given its context, so that the later steps can take it for a document element.
 */
export class Subset extends Filter {
  readonly #settings: Settings;
  readonly #inheritance: Inheritance;
  /** The input, if it is a tree. The ancestors of an element are context only. */
  readonly #tree: Parent | undefined;
  readonly #included: Selectors;
  readonly #excluded: Selectors;
  readonly #attributeNames: Name[] = [];
  readonly #attributeNodes = new Set<AttributeNode>();
  #depth = 0;
  /** The depths of the open element that was included, 0 for the whole document, and of the one that was excluded. */
  #includedAt: number;
  #excludedAt = NOWHERE;
  #isEmpty = true;

  constructor(next: Handler, settings: Settings, inheritance: Inheritance, tree?: Parent) {
    super(next);
    this.#settings = settings;
    this.#inheritance = inheritance;
    this.#tree = tree;
    const { include = tree instanceof ElementNode ? [tree] : undefined, exclude = [], idAttributes } = settings.options;
    if (include?.length === 0) throw new XmlError("selection", 'The option "include" is empty, and selects nothing');
    for (const entry of include ?? []) checkSameDocument(entry, tree?.document, "include");

    const excluded: Selector[] = [];
    for (const entry of exclude) {
      checkSameDocument(entry, tree?.document, "exclude");
      const attribute = (entry as { attribute?: Name }).attribute;
      if (entry instanceof AttributeNode) this.#attributeNodes.add(entry);
      else if (attribute) this.#attributeNames.push(attribute);
      else excluded.push(entry as Selector);
    }
    this.#included = new Selectors(include ?? [], idAttributes);
    this.#excluded = new Selectors(excluded, idAttributes);
    this.#includedAt = include ? NOWHERE : 0;
  }

  get #shows(): boolean {
    return this.#includedAt !== NOWHERE && this.#excludedAt === NOWHERE;
  }

  override startElement(tag: StartTag): void {
    const depth = ++this.#depth, isContext = tag.order < (this.#tree?.order ?? 0);
    const isIncluded = !isContext && this.#included.match(tag), isExcluded = !isContext && this.#excluded.match(tag);
    if (this.#excludedAt !== NOWHERE) return;
    if (isExcluded) {
      this.#excludedAt = depth;
      return;
    }
    const isOutside = this.#includedAt === NOWHERE;
    if (isOutside) {
      this.#inheritance.enter(tag, isIncluded);
      if (!isIncluded) return;
      this.#includedAt = depth;
    }
    this.#isEmpty = false;
    if (this.#attributeNames.length + this.#attributeNodes.size > 0) this.#removeAttributes(tag);
    if (isOutside) this.#addContext(tag);
    this.next.startElement(tag);
  }

  #removeAttributes(tag: StartTag): void {
    const element = this.#tree?.document.nodeAt(tag.order) as ElementNode | undefined;
    const isKept = ({ binding }: Attribute): boolean => binding === XML_BINDING && this.#settings.method === "c14n2";
    tag.removeWhere((attribute) =>
      (matchesAny(this.#attributeNames, attribute) && !isKept(attribute)) ||
      (element !== undefined && this.#attributeNodes.has(element.attributes[attribute.index]))
    );
  }

  #addContext(tag: StartTag): void {
    const listed = this.#settings.inclusivePrefixes;
    tag.declarations = listed && listed.size < tag.scope.size
      ? [...listed].flatMap((prefix): Binding | [] => tag.scope.get(prefix) ?? [])
      : tag.scope.values();
    this.#inheritance.addTo(tag);
  }

  override endElement(name: QName, source: Bytes, start: number, end: number): void {
    const depth = this.#depth--;
    if (this.#excludedAt !== NOWHERE) {
      if (depth === this.#excludedAt) this.#excludedAt = NOWHERE;
      return;
    }
    if (this.#shows) this.next.endElement(name, source, start, end);
    if (depth === this.#includedAt) this.#includedAt = NOWHERE;
    if (this.#includedAt === NOWHERE) this.#inheritance.leave();
  }

  override text(source: Bytes, start: number, end: number, plain: boolean): void {
    if (this.#shows) this.next.text(source, start, end, plain);
  }

  override comment(source: Bytes, start: number, end: number, place: Place): void {
    if (!this.#shows) return;
    this.#isEmpty = false;
    this.next.comment(source, start, end, place);
  }

  override instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    if (!this.#shows) return;
    this.#isEmpty = false;
    this.next.instruction(target, source, start, end, place);
  }

  override endDocument(): void {
    this.#included.requireAllMatched();
    if (this.#isEmpty) throw new XmlError("selection", "All that is included is also excluded, so nothing is left");
    this.next.endDocument();
  }
}
