// Ties the nodes of the library's tree to the text that is shown.
import type { XmlAttribute, XmlChild, XmlDocument, XmlElement } from "../../../mod.ts";
import type { Painted } from "./painted.ts";
import { attributesOf, declaredPrefix, nameOf, type Token, type WrittenAttribute } from "./tokens.ts";

export interface PlacedAttribute extends WrittenAttribute {
  /** A namespace declaration has none. */
  node?: XmlAttribute;
}

export class Placement {
  readonly #painted: Painted;
  /** The node of each token, if it has one. Both tags of an element have the element. */
  readonly #nodes: (XmlChild | undefined)[] = [];
  readonly #startTags = new Map<XmlElement, number>();

  /** Returns undefined unless every node is found in its turn. One that an entity brings in is not. */
  static of(document: XmlDocument, painted: Painted): Placement | undefined {
    const placement = new Placement(painted);
    return placement.#pair(document) ? placement : undefined;
  }

  private constructor(painted: Painted) {
    this.#painted = painted;
  }

  #pair(document: XmlDocument): boolean {
    const { text, tokens } = this.#painted;
    const open: { element?: XmlElement; children: readonly XmlChild[]; next: number }[] = [
      { children: document.children, next: 0 },
    ];
    for (const [index, token] of tokens.entries()) {
      const parent = open.at(-1)!;
      const node = parent.children.at(parent.next);
      if (token.kind === "end") {
        if (node || !parent.element) return false;
        this.#nodes[index] = open.pop()!.element;
      } else if (token.kind === "start") {
        if (node?.type !== "element" || node.name !== nameOf(text, token)) return false;
        this.#nodes[index] = parent.children[parent.next++];
        this.#startTags.set(node, index);
        open.push({ element: node, children: node.children, next: 0 });
      } else if (token.kind === node?.type) this.#nodes[index] = parent.children[parent.next++];
      else if (token.kind === "comment" || token.kind === "processing-instruction") return false;
      else this.#nodes[index] = undefined;
    }
    return open.length === 1 && open[0].next === document.children.length;
  }

  /** The tokens of a subtree that stand for a node, in order. */
  *within(top: XmlElement | XmlDocument): Generator<[Token, XmlChild]> {
    const { tokens } = this.#painted;
    for (let index = top.type === "element" ? this.#startTags.get(top)! : 0; index < tokens.length; index++) {
      const node = this.#nodes[index];
      if (node) yield [tokens[index], node];
      if (node === top && tokens[index].kind === "end") return;
    }
  }

  startTag(element: XmlElement): Token {
    return this.#painted.tokens[this.#startTags.get(element)!];
  }

  /** The tree lists attributes as they are written, but for the declarations. */
  attributes(element: XmlElement): PlacedAttribute[] {
    const written: PlacedAttribute[] = attributesOf(this.#painted.text, this.startTag(element));
    let next = 0;
    for (const attribute of written) {
      if (declaredPrefix(attribute.name) === undefined) attribute.node = element.attributes[next++];
    }
    return written;
  }
}
