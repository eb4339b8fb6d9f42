import { type Binding, XML_BINDING } from "../namespaces.ts";
import { ElementNode, NamespaceNode, type Parent } from "./nodes.ts";

/**
 * An element has a namespace node for each prefix in scope, xml included, and for a default namespace that is not empty
 * (XPath 1.0, 5.4). Their number is not bounded by the size of the document, so `charge` is told of the work first.
 */
export function namespaceNodes(element: ElementNode, charge: (count: number) => void): readonly NamespaceNode[] {
  if (element.namespaces) return element.namespaces;
  const declaring: ElementNode[] = [];
  let ancestor: Parent = element;
  for (; ancestor instanceof ElementNode && !ancestor.namespaces; ancestor = ancestor.parent) {
    charge(1 + ancestor.declarations.length);
    if (ancestor.declarations.length > 0) declaring.push(ancestor);
  }
  let bindings = ancestor instanceof ElementNode ? ancestor.namespaces!.map((node) => node.binding) : [XML_BINDING];
  charge(bindings.length);
  if (declaring.length > 0) {
    const scope = new Map<string, Binding>(bindings.map((binding) => [binding.prefix, binding]));
    for (const { declarations } of declaring.reverse()) {
      for (const binding of declarations) scope.set(binding.prefix, binding);
    }
    bindings = [...scope.values()].filter((binding) => binding.uri !== "");
  }
  return element.namespaces = bindings.map((binding, index) => new NamespaceNode(element, binding, index));
}
