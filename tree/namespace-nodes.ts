import { StringMap } from "../base/string-map.ts";
import { type Binding, XML_BINDING } from "../parser/tags/namespaces.ts";
import { ElementNode, NamespaceNode, type Parent } from "./nodes.ts";

const ONLY_XML: readonly Binding[] = [XML_BINDING];

/**
 * An element has a namespace node for each prefix in scope, xml included, and for a default namespace that is not empty
 * (XPath 1.0, 5.4). Elements that declare nothing share one list. `charge` is told of the ancestors that must be read.
 */
export function bindingsInScope(element: ElementNode, charge?: (work: number) => void): readonly Binding[] {
  const declaring: ElementNode[] = [];
  let ancestor: Parent = element;
  for (; ancestor instanceof ElementNode && !ancestor.inScope; ancestor = ancestor.parent) {
    charge?.(1 + ancestor.declarations.length);
    if (ancestor.declarations.length > 0) declaring.push(ancestor);
  }
  const inherited = ancestor instanceof ElementNode ? ancestor.inScope! : ONLY_XML;
  if (declaring.length === 0) return element.inScope = inherited;
  const scope = new StringMap<Binding>();
  for (const bindings of [inherited, ...declaring.reverse().map(({ declarations }) => declarations)]) {
    for (const binding of bindings) scope.set(binding.prefix, binding);
  }
  return element.inScope = scope.values().filter(({ uri }) => uri !== "");
}

/** The nodes that the tree keeps, or else new ones. Their number is not bounded by the size of the document. */
export function namespaceNodes(element: ElementNode): readonly NamespaceNode[] {
  return element.namespaces ?? bindingsInScope(element).map((_, index) => new NamespaceNode(element, index));
}
