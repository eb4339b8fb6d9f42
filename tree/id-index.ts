import { StringMap } from "../base/string-map.ts";
import { XML_NAMESPACE } from "../parser/tags/namespaces.ts";
import { DECLARED_ID, ELEMENT, FLAG_BITS, TAG_SIZE } from "./layout.ts";
import type { DocumentNode, ElementNode } from "./nodes.ts";

/** The elements that carry each ID, in document order. */
export type IdIndex = StringMap<ElementNode[]>;

/** Whether attributes of a name are IDs. Those that the DTD types so always are. */
export type IdTest = (localName: string, namespace: string) => boolean;

export function isXmlId(localName: string, namespace: string): boolean {
  return localName === "id" && namespace === XML_NAMESPACE;
}

export function indexIds(document: DocumentNode, isId: IdTest): IdIndex {
  const { tape, tape: { tags }, last } = document;
  const isIdLabel = tape.labels.map(({ name, binding }) => isId(name.localName, binding.uri));

  const index = new StringMap<ElementNode[]>();
  for (let order = 1; order <= last; order++) {
    if (tape.kindOf(order) !== ELEMENT) continue;
    const tag = tape.tagOf(order);
    for (let at = tape.lastAttributeOf(tag); at > tag; at -= TAG_SIZE) {
      if (!(tags[at] & DECLARED_ID) && !isIdLabel[tags[at] >>> FLAG_BITS]) continue;
      const element = document.nodeAt(order) as ElementNode;
      const id = tape.valueAt(tags, at);
      const bearers = index.get(id);
      if (!bearers) index.set(id, [element]);
      else if (bearers.at(-1) !== element) bearers.push(element);
    }
  }
  return index;
}
