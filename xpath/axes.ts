// The axes (XPath 1.0, 2.2) and node tests (2.3). Nodes lie in one array in document order, so most axes are ranges.
import { bindingsInScope, namespaceNodes } from "../tree/namespace-nodes.ts";
import { AttributeNode, ElementNode, lastOrder, NamespaceNode, type TreeNode } from "../tree/nodes.ts";
import { OPERATION_STEPS, type StepBudget } from "./limits.ts";
import type { Axis, NodeTest } from "./syntax/expression.ts";

/** Making a namespace node costs memory, and so more than a visit. */
const NAMESPACE_NODE_STEPS = 12;

/** Takes a node, and returns true to end the walk. */
type Visit = (node: TreeNode) => boolean;

export function isReverse(axis: Axis): boolean {
  return axis.startsWith("ancestor") || axis.startsWith("preceding");
}

export function isInStartTag(node: TreeNode): node is AttributeNode | NamespaceNode {
  return node instanceof AttributeNode || node instanceof NamespaceNode;
}

/** The order after which the following axis starts. */
export function endOf(node: TreeNode): number {
  return isInStartTag(node) ? node.parent.order : lastOrder(node);
}

/** Visits the nodes of an axis, nearest first. */
export function walkAxis(axis: Axis, node: TreeNode, budget: StepBudget, visit: Visit): unknown {
  switch (axis) {
    case "self":
      return visit(node);
    case "parent":
      return node.parent && visit(node.parent);
    case "ancestor":
      return walkUp(node.parent, visit);
    case "ancestor-or-self":
      return walkUp(node, visit);
    case "attribute":
      return node instanceof ElementNode && node.attributeNodes.some(visit);
    case "namespace":
      return node instanceof ElementNode && namespaceAxis(node, budget).some(visit);
    case "descendant-or-self":
      return visit(node) || walkAxis("descendant", node, budget, visit);
    case "following":
      return walkRange(node, endOf(node) + 1, node.document.last, visit);
    case "preceding":
      return walkPreceding(isInStartTag(node) ? node.parent : node, budget, visit);
  }
  if (isInStartTag(node)) return false;
  switch (axis) {
    case "descendant":
      return walkRange(node, node.order + 1, lastOrder(node), visit);
    case "child":
      return walkSiblings(node, node.order + 1, lastOrder(node), visit);
    case "following-sibling":
      return node.parent && walkSiblings(node, lastOrder(node) + 1, node.parent.last, visit);
    case "preceding-sibling":
      return node.parent && walkBack(node.parent.children, node, visit);
  }
}

/** The tree keeps these nodes, so that a caller meets the same objects again. */
function namespaceAxis(element: ElementNode, budget: StepBudget): readonly NamespaceNode[] {
  if (element.namespaces) return element.namespaces;
  budget.spend(NAMESPACE_NODE_STEPS * bindingsInScope(element, (work) => budget.spend(OPERATION_STEPS * work)).length);
  return element.namespaces = namespaceNodes(element);
}

function walkUp(node: TreeNode | undefined, visit: Visit): void {
  while (node && !visit(node)) node = node.parent;
}

function walkRange({ document: { nodes } }: TreeNode, first: number, last: number, visit: Visit): void {
  for (let at = first; at <= last; at++) if (visit(nodes[at])) return;
}

function walkSiblings({ document: { nodes } }: TreeNode, first: number, last: number, visit: Visit): void {
  for (let at = first; at <= last; at = lastOrder(nodes[at]) + 1) if (visit(nodes[at])) return;
}

function walkBack(siblings: readonly TreeNode[], { order }: TreeNode, visit: Visit): void {
  let low = 0, high = siblings.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (siblings[middle].order < order) low = middle + 1;
    else high = middle;
  }
  while (--low >= 0) if (visit(siblings[low])) return;
}

function walkPreceding({ document: { nodes }, order }: TreeNode, budget: StepBudget, visit: Visit): void {
  for (let at = order - 1; at > 0; at--) {
    const isAncestor = lastOrder(nodes[at]) >= order;
    if (isAncestor) budget.spend(1);
    else if (visit(nodes[at])) return;
  }
}

export function passesTest({ type, localName, namespace }: NodeTest, node: TreeNode): boolean {
  return type === undefined || (node.type === type &&
    (localName === undefined || localNameOf(node) === localName) &&
    (namespace === undefined || namespaceOf(node) === namespace));
}

/** The local part of a node's expanded-name (5), or "" if it has none. */
export function localNameOf(node: TreeNode): string {
  if (node instanceof ElementNode || node instanceof AttributeNode) return node.localName;
  return node instanceof NamespaceNode ? node.prefix : node.type === "processing-instruction" ? node.target : "";
}

export function namespaceOf(node: TreeNode): string {
  return node instanceof ElementNode || node instanceof AttributeNode ? node.namespace : "";
}
