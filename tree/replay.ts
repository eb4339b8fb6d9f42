import type { Handler, Place } from "../parser/events.ts";
import { NO_BINDINGS } from "../parser/tags/namespaces.ts";
import { StartTag } from "../parser/tags/start-tag.ts";
import { type Child, ElementNode, type Parent } from "./nodes.ts";

/** A node that has no children, and is not part of a start tag. */
export type Leaf = Exclude<Child, ElementNode>;

/**
 * Sends a tree to a handler as the events that the parser would send. An element comes inside the tags of its
 * ancestors, which are its context. Leaves that `shows` refuses are left out.
 */
export function replay(top: Parent, handler: Handler, shows: (leaf: Leaf) => boolean): void {
  const { document } = top, { nodes, store, root } = document, tag = new StartTag();
  let current: Parent = document;

  function open(element: ElementNode): void {
    handler.startElement(describe(element, tag));
    current = element;
  }

  function closeUpTo(parent: Parent): void {
    for (; current !== parent; current = current.parent!) {
      handler.endElement((current as ElementNode).qname, store, 0, 0);
      tag.scope.leave();
    }
  }

  const chain: ElementNode[] = [];
  for (let node = top; node instanceof ElementNode; node = node.parent) chain.push(node);
  chain.reverse().forEach(open);

  for (let at = top.order + 1; at <= top.last; at++) {
    const node = nodes[at] as Child;
    closeUpTo(node.parent);
    if (node instanceof ElementNode) open(node);
    else if (!shows(node)) continue;
    else if (node.type === "text") handler.text(store, node.start, node.end, node.plain);
    else {
      const place: Place = node.parent !== document ? "inside" : at < root.order ? "before" : "after";
      if (node.type === "comment") handler.comment(store, node.start, node.end, place);
      else handler.instruction(node.target, store, node.start, node.end, place);
    }
  }
  closeUpTo(document);
  handler.endDocument();
}

function describe(element: ElementNode, tag: StartTag): StartTag {
  tag.node = element;
  tag.name = element.qname;
  tag.binding = element.binding;
  tag.declarations = element.declarations;
  tag.mentions = NO_BINDINGS;
  tag.scope.enter();
  for (const binding of element.declarations) tag.scope.set(binding.prefix, binding);
  tag.count = 0;
  for (const { qname, binding, start, end, declaredId } of element.attributeNodes) {
    const attribute = tag.add(qname, binding);
    attribute.setSpan(element.document.store, start, end);
    attribute.declaredId = declaredId;
  }
  tag.sort();
  return tag;
}
