import { ELEMENT, TEXT } from "./layout.ts";
import type { DocumentNode, ElementNode, Parent, TextNode } from "./nodes.ts";
import { hasName } from "./tape.ts";

/** The elements of a name, in document order. A namespace that is left out matches any. */
export function findElements(document: DocumentNode, localName: string, namespace?: string): ElementNode[] {
  const { tape, last } = document;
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

export function textNodesBelow({ document, order, last }: Parent): TextNode[] {
  const found: TextNode[] = [];
  for (let at = order + 1; at <= last; at++) {
    if (document.tape.kindOf(at) === TEXT) found.push(document.nodeAt(at) as TextNode);
  }
  return found;
}
