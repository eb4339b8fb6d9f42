import { charge } from "../base/meter.ts";
import { ELEMENT, TEXT } from "./layout.ts";
import type { DocumentNode, ElementNode, Parent, TextNode } from "./nodes.ts";
import { hasName } from "./tape.ts";

/** The elements of a name, in document order. A namespace that is left out matches any. */
export function findElements(document: DocumentNode, localName: string, namespace?: string): ElementNode[] {
  const { tape, last } = document;
  charge(last);
  const labels = new Set(tape.labels.filter((label) => hasName(label, localName, namespace)));
  const [first] = labels;

  const found: ElementNode[] = [];
  for (let at = 1; first && at <= last; at++) {
    if (tape.kindOf(at) !== ELEMENT) continue;
    const label = tape.labelAt(tape.tagOf(at));
    if (label === first || (labels.size > 1 && labels.has(label))) found.push(document.nodeAt(at) as ElementNode);
  }
  return found;
}

/** Of some elements in document order, those at or below a node. The others cost next to nothing. */
export function within({ order, last }: Parent, elements: readonly ElementNode[]): ElementNode[] {
  const countBefore = (bound: number): number => partitionPoint(elements, (element) => element.order < bound);
  const found = elements.slice(countBefore(order), countBefore(last + 1));
  charge(found.length);
  return found;
}

/** How many items pass a test, if all that do come first. */
export function partitionPoint<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function textNodesBelow({ document, order, last }: Parent): TextNode[] {
  charge(last - order);
  const found: TextNode[] = [];
  for (let at = order + 1; at <= last; at++) {
    if (document.tape.kindOf(at) === TEXT) found.push(document.nodeAt(at) as TextNode);
  }
  return found;
}
