// Marks the text of the nodes that a signature covers.
import type { XmlElement, XmlNode } from "../../../mod.ts";
import { select } from "../../../xpath/mod.ts";
import type { Mark } from "../../messages.ts";
import type { Painted } from "../text/painted.ts";
import type { PlacedAttribute, Placement } from "../text/placement.ts";
import { declaredPrefix, type Span } from "../text/tokens.ts";
import type { Covered } from "./covered.ts";

const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";

/** The namespace declarations of one element, by prefix. */
type Declarations = ReadonlyMap<string, PlacedAttribute>;

const NO_DECLARATIONS: Declarations = new Map();

export class Coverage {
  readonly #declarations = new Map<XmlElement, Declarations>();

  constructor(readonly painted: Painted, readonly placement: Placement, readonly mark: Mark) {}

  add(covered: Covered): void {
    for (const [token, node] of this.placement.within(covered.top)) {
      if (token.kind === "start") this.#addStartTag(node as XmlElement, token, covered);
      else if (covered.has(node)) this.#paint(token);
    }
  }

  #paint({ start, end }: Span): void {
    this.painted.mark(this.mark, start, end);
  }

  #addStartTag(element: XmlElement, tag: Span, covered: Covered): void {
    const attributes = this.placement.attributes(element);
    for (const attribute of attributes) if (attribute.node && covered.has(attribute.node)) this.#paint(attribute);
    if (!covered.has(element)) return;

    this.#paint({ start: tag.start, end: attributes.at(0)?.start ?? tag.end });
    this.#paint({ start: attributes.at(-1)?.end ?? tag.end, end: tag.end });

    const isApex = element === covered.top || !covered.has(element.parent);
    for (const prefix of this.#writtenPrefixes(element, isApex, covered)) {
      this.#addDeclaration(element, prefix, covered);
    }
    if (isApex) this.#addInherited(element, covered);
  }

  /** The inclusive methods write every declaration in scope. The others write only those in use, or listed. */
  #writtenPrefixes(element: XmlElement, isApex: boolean, { method, has }: Covered): string[] {
    if (/REC-xml-c14n|c14n11/.test(method!.algorithm)) {
      const holders = isApex ? ancestry(element) : [element];
      return holders.flatMap((holder) => [...this.#declarationsOf(holder).keys()]);
    }

    const used = element.attributes.filter((attribute) => attribute.prefix && has(attribute));
    const listed = method!.inclusivePrefixes?.map((prefix) => prefix === "#default" ? "" : prefix) ?? [];
    return [element.prefix, ...used.map(({ prefix }) => prefix), ...listed];
  }

  /** The declaration in force may stand on an ancestor that is itself not signed. */
  #addDeclaration(element: XmlElement, prefix: string, { isFiltered, has }: Covered): void {
    let holder = element;
    while (!this.#declarationsOf(holder).has(prefix) && holder.parent.type === "element") holder = holder.parent;
    const declaration = this.#declarationsOf(holder).get(prefix);
    if (!declaration || this.painted.markAt(declaration.start) === this.mark) return;

    const isLeftOut = (node: XmlNode): boolean => node.type === "namespace" && node.prefix === prefix && !has(node);
    if (isFiltered && select(element, "namespace::*").some(isLeftOut)) return;

    const isInSignedTag = this.painted.markAt(this.placement.startTag(holder).start) === this.mark;
    this.#paint({ start: isInSignedTag ? declaration.start : declaration.nameStart, end: declaration.end });
  }

  /** C14N 1.0 copies the nearest xml:* attributes to the top of a subtree (2.4). 1.1 copies lang and space. */
  #addInherited(element: XmlElement, { method }: Covered): void {
    const isOld = method!.algorithm.includes("REC-xml-c14n");
    if (!isOld && !method!.algorithm.includes("c14n11")) return;

    const isXml = ({ node }: PlacedAttribute): boolean => node?.namespace === XML_NAMESPACE;
    const seen = new Set<string>();
    for (const holder of ancestry(element)) {
      for (const attribute of holder === element ? [] : this.placement.attributes(holder).filter(isXml)) {
        if (attribute.name === "xml:base" && !isOld) this.#doubt(attribute);
        else if (!seen.has(attribute.name) && (isOld || /^xml:(lang|space)$/.test(attribute.name))) {
          this.#paint(attribute);
        }
      }
      for (const { name } of holder.attributes) seen.add(name);
    }
  }

  /** 1.1 joins the values of xml:base, so that some of each may be lost. */
  #doubt({ start, end }: Span): void {
    if (this.painted.markAt(start) !== this.mark) this.painted.mark("unknown", start, end);
  }

  #declarationsOf(element: XmlElement): Declarations {
    let declarations = this.#declarations.get(element);
    if (!declarations) {
      const written = this.placement.attributes(element).filter(({ node }) => !node);
      declarations = written.length > 0
        ? new Map(written.map((span) => [declaredPrefix(span.name)!, span]))
        : NO_DECLARATIONS;
      this.#declarations.set(element, declarations);
    }
    return declarations;
  }
}

function ancestry(element: XmlElement): XmlElement[] {
  const elements: XmlElement[] = [];
  for (let node: XmlNode = element; node.type === "element"; node = node.parent) elements.push(node);
  return elements;
}
