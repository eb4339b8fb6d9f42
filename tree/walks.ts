// The elements below and above a node. Unlike those of search.ts, these walks charge no meter.
import { ElementNode, type Parent } from "./nodes.ts";

/** The elements at or below a node, in document order. */
export function elementsIn(top: Parent, mostNodes = Infinity): ElementNode[] {
  const elements: ElementNode[] = [];
  const last = Math.min(top.last, top.order + mostNodes);
  for (let at = top.order; at <= last; at++) {
    const node = top.document.nodeAt(at);
    if (node instanceof ElementNode) elements.push(node);
  }
  return elements;
}

/** The elements from a node up to the root. */
export function selfAndAncestors(node: Parent | undefined): ElementNode[] {
  const elements: ElementNode[] = [];
  for (let above = node; above instanceof ElementNode; above = above.parent) elements.push(above);
  return elements;
}
