import { type DocumentNode, type ElementNode, isElementNamed, type Parent, TextNode } from "./nodes.ts";

/** The elements of a name, in document order. A namespace that is left out matches any. */
export function findElements({ nodes }: DocumentNode, localName: string, namespace?: string): ElementNode[] {
  return nodes.filter((node) => isElementNamed(node, localName, namespace));
}

export function textNodesBelow({ document, order, last }: Parent): TextNode[] {
  return document.nodes.slice(order, last + 1).filter((node) => node instanceof TextNode);
}
