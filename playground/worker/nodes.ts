// Questions about a tree that both the choice of a part and the marking of signed content ask.
import {
  canonicalize,
  type Name,
  parse,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
  type XmlNode,
} from "../../mod.ts";

export type NodeTest = (node: XmlNode) => boolean;

const listed = new WeakMap<XmlDocument, readonly XmlElement[]>();

/** All elements, in document order. */
export function elementsOf(document: XmlDocument): readonly XmlElement[] {
  if (listed.has(document)) return listed.get(document)!;

  const elements: XmlElement[] = [];
  listed.set(document, elements);
  const waiting = [document.root];
  for (let element; (element = waiting.pop());) {
    elements.push(element);
    for (const child of element.elements().toReversed()) waiting.push(child);
  }
  return elements;
}

/** A test for being one of these nodes, or below one. */
export function inSubtrees(tops: Iterable<XmlNode>): NodeTest {
  const set = new Set(tops);
  if (set.size === 0) return () => false;
  return (node) => {
    let above: XmlNode | undefined = node;
    while (above && !set.has(above)) above = above.parent;
    return above !== undefined;
  };
}

/** By the look of it. Which attributes count as IDs is for the library to say. */
export function looksLikeId({ localName }: XmlAttribute): boolean {
  return /^(Assertion|Response|Request)?id$/i.test(localName);
}

export function hasName(node: XmlElement | XmlAttribute, { localName, namespace }: Name): boolean {
  return node.localName === localName && (namespace ?? node.namespace) === node.namespace;
}

/**
 * The element that the library takes for an ID. Its rule is not repeated here: where several elements hold the value,
 * the library writes out the one that it means. No other has that name and those attributes, or the ID would be refused.
 */
export function elementWithId(document: XmlDocument, id: string, idAttributes: Name[]): XmlElement | undefined {
  const holders = (element: XmlElement): XmlAttribute[] => element.attributes.filter(({ value }) => value === id);
  const candidates = elementsOf(document).filter((element) => holders(element).length > 0);
  if (candidates.length <= 1) return candidates[0];

  const options = { algorithm: "exc-c14n", include: [{ id }], idAttributes, allowRelativeNamespaces: true } as const;
  const { root } = parse(canonicalize(document, options));
  return candidates.find((element) =>
    element.name === root.name &&
    holders(root).every(({ localName, namespace, value }) => element.getAttribute(localName, namespace) === value)
  );
}

/** Reads names that the user has typed, with the prefixes that the document uses. */
export class Names {
  readonly #document: XmlDocument;
  #namespaces: Record<string, string> | undefined;

  constructor(document: XmlDocument) {
    this.#document = document;
  }

  /** Each prefix means what it does where it is first used. */
  get namespaces(): Record<string, string> {
    if (this.#namespaces) return this.#namespaces;
    const namespaces: Record<string, string> = Object.create(null);
    for (const element of elementsOf(this.#document)) {
      for (const { prefix, namespace } of [element, ...element.attributes]) {
        if (prefix) namespaces[prefix] ??= namespace;
      }
    }
    return this.#namespaces = namespaces;
  }

  /** A name without a prefix matches in any namespace. */
  read(written: string): Name {
    const colon = written.indexOf(":");
    if (colon < 0) return { localName: written };

    const prefix = written.slice(0, colon);
    const namespace = this.namespaces[prefix];
    if (namespace === undefined) throw new Error(`No name in the document has the prefix “${prefix}”.`);
    return { localName: written.slice(colon + 1), namespace };
  }

  readAll(list: string): Name[] {
    return wordsOf(list).map((written) => this.read(written));
  }
}

export function wordsOf(list: string): string[] {
  return list.match(/[^\s,]+/g) ?? [];
}
