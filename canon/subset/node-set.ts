import type { Budget } from "../../base/budget.ts";
import { XmlError } from "../../base/error.ts";
import { type Binding, NO_BINDINGS } from "../../parser/tags/namespaces.ts";
import { bindingsInScope, namespaceNodes } from "../../tree/namespace-nodes.ts";
import {
  type DocumentNode,
  type ElementNode,
  isTreeNode,
  NamespaceNode,
  type Parent,
  type TreeNode,
} from "../../tree/nodes.ts";
import type { CanonicalizeOptions } from "../options.ts";

/** A subset as a test of visibility, so that the writer knows nothing of how it was chosen. */
export interface NodeSet {
  has(node: TreeNode): boolean;
  /** The bindings of those namespace nodes of an element that are in the set. */
  bindingsOf(element: ElementNode): readonly Binding[];
}

/** What testing one namespace node costs. Their number is not bounded by the size of the document. */
const NAMESPACE_TEST_COST = 4;

export function toNodeSet(nodes: NonNullable<CanonicalizeOptions["nodes"]>, top: Parent, budget: Budget): NodeSet {
  if (typeof nodes === "function") {
    const has = (node: TreeNode): boolean => top.contains(node) && Boolean(nodes(node));
    return {
      has,
      bindingsOf(element) {
        if (!top.contains(element)) return NO_BINDINGS;
        budget.spend(bindingsInScope(element).length * NAMESPACE_TEST_COST, "namespace nodes");
        return namespaceNodes(element).filter(has).map(({ binding }) => binding);
      },
    };
  }

  const members = new Set<TreeNode>(), bindings = new Map<ElementNode, Binding[]>();
  for (const node of nodes) {
    if (!isTreeNode(node)) throw new TypeError('The option "nodes" must hold only nodes of a tree from parse');
    checkSameDocument(node, top.document, "nodes");
    if (!top.contains(node)) {
      throw new XmlError("selection", 'The option "nodes" holds a node outside the input element');
    }
    if (!(node instanceof NamespaceNode)) members.add(node);
    else if (bindings.has(node.parent)) bindings.get(node.parent)!.push(node.binding);
    else bindings.set(node.parent, [node.binding]);
  }
  return { has: (node) => members.has(node), bindingsOf: (element) => bindings.get(element) ?? NO_BINDINGS };
}

export function checkSameDocument(node: object, document: DocumentNode | undefined, option: string): void {
  if (!isTreeNode(node) || node.document === document) return;
  const remedy = "the input must be its tree";
  throw new XmlError("selection", `The option "${option}" holds a node of another document; ${remedy}`);
}
