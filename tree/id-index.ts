import { StringMap } from "../base/string-map.ts";
import { XML_NAMESPACE } from "../parser/tags/namespaces.ts";
import { type AttributeNode, type DocumentNode, ElementNode } from "./nodes.ts";

/** The elements that carry each ID, in document order. */
export type IdIndex = StringMap<ElementNode[]>;

/** The IDs that XML itself knows: those typed by the DTD, and xml:id. */
export function isTypedId({ declaredId, localName, namespace }: AttributeNode): boolean {
  return declaredId || (localName === "id" && namespace === XML_NAMESPACE);
}

export function indexIds(document: DocumentNode, isId: (attribute: AttributeNode) => boolean): IdIndex {
  const index = new StringMap<ElementNode[]>();
  for (const node of document.nodes) {
    if (!(node instanceof ElementNode)) continue;
    for (const attribute of node.attributeNodes) {
      if (!isId(attribute)) continue;
      const id = attribute.value, bearers = index.get(id);
      if (!bearers) index.set(id, [node]);
      else if (bearers.at(-1) !== node) bearers.push(node);
    }
  }
  return index;
}
