import { type Budget, ITEM_COST } from "../../base/budget.ts";
import { ScopedMap } from "../../base/scoped-map.ts";
import { XML_BINDING } from "../../parser/tags/namespaces.ts";
import { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import { joinXmlBase } from "../../uri/resolve.ts";
import type { AlgorithmName } from "../algorithms.ts";

const CAUSE = "inherited xml:* attributes";

interface XmlAttributeInScope {
  readonly name: QName;
  readonly value: string;
  /** The depth of the element that carries it. */
  readonly depth: number;
}

/** The xml:base values of a run of elements, innermost first. */
interface BaseChain {
  readonly value: string;
  readonly outer: BaseChain | undefined;
}

/**
 * The xml:* attributes that an element takes from its ancestors when its parent is omitted. In C14N 1.0 that is every
 * one (2.4). In 1.1 it is xml:lang and xml:space, and xml:base is joined (2.4). Exclusive and 2.0 take none.
 */
export class Inheritance {
  readonly #method: AlgorithmName;
  readonly #budget: Budget;
  readonly #inScope = new ScopedMap<XmlAttributeInScope>();
  /** For each open element, the bases of it and of the omitted ancestors just above it; none if it is output. */
  readonly #omittedBases: (BaseChain | undefined)[] = [];
  #ownBase: string | undefined;

  constructor(method: AlgorithmName, budget: Budget) {
    this.#method = method;
    this.#budget = budget;
  }

  /** Whether xml:space="preserve" is in force, which stops the trimming of 2.0 though it is not written. */
  get preservesSpace(): boolean {
    return this.#inScope.get("space")?.value === "preserve";
  }

  /** Notes an element's own attributes, whether or not they are in the subset. */
  enter(tag: StartTag, isOutput: boolean): void {
    const chains = this.#omittedBases;
    const depth = chains.length + 1;
    const outer = chains.at(-1);
    this.#inScope.enter();
    this.#ownBase = undefined;
    for (let i = 0; i < tag.count && this.#method !== "exc-c14n"; i++) {
      const attribute = tag.attributes[i], name = attribute.name;
      if (attribute.binding !== XML_BINDING) continue;
      if (this.#tracks(name.localName)) this.#inScope.set(name.localName, { name, value: attribute.value, depth });
      else if (name.localName === "base" && this.#method === "c14n11") this.#ownBase = attribute.value;
    }
    chains.push(isOutput ? undefined : this.#ownBase === undefined ? outer : { value: this.#ownBase, outer });
  }

  leave(): void {
    this.#inScope.leave();
    this.#omittedBases.pop();
  }

  /** Adds what is inherited to the tag of the element that was entered last. */
  addTo(tag: StartTag): void {
    if (this.#method === "c14n2") return;
    for (const { name, value, depth } of this.#inScope.values()) {
      if (depth < this.#omittedBases.length) this.#add(tag, name, value);
    }
    this.#fixUpBase(tag);
    tag.sort();
  }

  /** The element's own xml:base takes part even if it is not in the subset, as in the W3C interop results. */
  #fixUpBase(tag: StartTag): void {
    const own = this.#ownBase, omitted = this.#omittedBases.at(-2);
    const chain = own === undefined ? omitted : { value: own, outer: omitted };
    if (!chain) return;
    const base = this.#join(chain);
    tag.removeWhere(({ name }) => name.text === "xml:base");
    if (base !== "" || !omitted) this.#add(tag, QName.of("xml:base"), base);
  }

  #tracks(localName: string): boolean {
    return this.#method === "c14n" || localName === "space" || (localName === "lang" && this.#method === "c14n11");
  }

  #join(innermost: BaseChain): string {
    let joined = innermost.value;
    for (let link = innermost.outer; link; link = link.outer) {
      this.#budget.spend(link.value.length + joined.length + ITEM_COST, CAUSE);
      joined = joinXmlBase(link.value, joined);
    }
    return joined;
  }

  #add(tag: StartTag, name: QName, value: string): void {
    this.#budget.spend(name.bytes.length + value.length + ITEM_COST, CAUSE);
    tag.add(name, XML_BINDING).setValue(value);
    tag.verbatim = false;
  }
}
