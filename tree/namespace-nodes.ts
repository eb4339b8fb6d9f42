import { charge } from "../base/meter.ts";
import { StringMap } from "../base/string-map.ts";
import { type Binding, XML_BINDING } from "../parser/tags/namespaces.ts";
import { type ElementNode, NamespaceNode } from "./nodes.ts";

const ONLY_XML: readonly Binding[] = [XML_BINDING];

/**
 * An element has a namespace node for each prefix in scope, xml included, and for a default namespace that is not empty
 * (XPath 1.0, 5.4). Elements that declare nothing share one list. `meter` is told of the ancestors that must be read.
 */
export function bindingsInScope(
  { document: { tape }, order }: ElementNode,
  meter: (work: number) => void = charge,
): readonly Binding[] {
  const lists: (readonly Binding[])[] = [];
  let ancestor = order;
  for (; ancestor > 0 && !tape.scopes[ancestor]; ancestor = tape.parentOf(ancestor)) {
    const { declarations } = tape.labelAt(tape.tagOf(ancestor));
    meter(1 + declarations.length);
    if (declarations.length > 0) lists.push(declarations);
  }

  const inherited = tape.scopes[ancestor] ?? ONLY_XML;
  if (lists.length === 0) return tape.scopes[order] = inherited;

  charge(inherited.length);
  const scope = new StringMap<Binding>();
  for (const bindings of [inherited, ...lists.reverse()]) {
    for (const binding of bindings) scope.set(binding.prefix, binding);
  }
  return tape.scopes[order] = scope.values().filter(({ uri }) => uri !== "");
}

/** The nodes that the tree keeps, or else new ones. Their number is not bounded by the size of the document. */
export function namespaceNodes(element: ElementNode): readonly NamespaceNode[] {
  const { document, order } = element;
  return document.namespaces[order] ?? bindingsInScope(element).map(
    (binding, index, all) => new NamespaceNode(document, order + (index + 1) / (2 * all.length + 2), binding),
  );
}
