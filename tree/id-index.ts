import { StringMap } from "../base/string-map.ts";
import { XML_NAMESPACE } from "../parser/tags/namespaces.ts";
import { type DocumentNode, ElementNode } from "./nodes.ts";

/** The elements that carry each ID, in document order. */
export type IdIndex = StringMap<ElementNode[]>;

/** Whether attributes of a name are IDs. Those that the DTD types so always are. */
export type IdTest = (localName: string, namespace: string) => boolean;

export function isXmlId(localName: string, namespace: string): boolean {
  return localName === "id" && namespace === XML_NAMESPACE;
}

export function indexIds(document: DocumentNode, isId: IdTest): IdIndex {
  const index = new StringMap<ElementNode[]>();
  for (const node of document.nodes) {
    if (!(node instanceof ElementNode)) continue;
    for (const attribute of node.attributeNodes) {
      if (!attribute.declaredId && !isId(attribute.localName, attribute.namespace)) continue;
      const id = attribute.value, bearers = index.get(id);
      if (!bearers) index.set(id, [node]);
      else if (bearers.at(-1) !== node) bearers.push(node);
    }
  }
  return index;
}
