// The axes (XPath 1.0, 2.2) and node tests (2.3). Nodes lie on a tape in document order, so most axes are ranges.
import { COMMENT, ELEMENT, INSTRUCTION, TEXT } from "../tree/layout.ts";
import { bindingsInScope, namespaceNodes } from "../tree/namespace-nodes.ts";
import { AttributeNode, ElementNode, lastOrder, NamespaceNode, type TreeNode } from "../tree/nodes.ts";
import { hasName, type Tape } from "../tree/tape.ts";
import { OPERATION_STEPS, type StepBudget } from "./limits.ts";
import type { Axis, NodeTest } from "./syntax/expression.ts";

/** Making a namespace node costs memory, and so more than a visit. */
const NAMESPACE_NODE_STEPS = 12;

const KINDS: Record<string, number | undefined> = {
  "element": ELEMENT,
  "text": TEXT,
  "comment": COMMENT,
  "processing-instruction": INSTRUCTION,
};

export interface Walk {
  readonly test: NodeTest;
  readonly budget: StepBudget;
  /** The steps that testing one node costs. */
  readonly cost: number;
  /** Takes a node that has passed the test, and returns true to end the walk. */
  visit(node: TreeNode): boolean;
}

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

/** Visits the nodes of an axis that pass the test, nearest first. */
export function walkAxis(axis: Axis, node: TreeNode, walk: Walk): unknown {
  switch (axis) {
    case "self":
      return offer(node, walk);
    case "parent":
      return node.parent && offer(node.parent, walk);
    case "ancestor":
      return walkUp(node.parent, walk);
    case "ancestor-or-self":
      return walkUp(node, walk);
    case "attribute":
      return node instanceof ElementNode && node.attributes.some((attribute) => offer(attribute, walk));
    case "namespace":
      return node instanceof ElementNode && namespaceAxis(node, walk.budget).some((each) => offer(each, walk));
    case "descendant-or-self":
      return offer(node, walk) || walkAxis("descendant", node, walk);
    case "following":
      return walkForward(node, endOf(node) + 1, node.document.last, false, walk);
    case "preceding":
      return walkPreceding(isInStartTag(node) ? node.parent : node, walk);
  }
  if (isInStartTag(node)) return false;
  switch (axis) {
    case "descendant":
    case "child":
      return walkForward(node, node.order + 1, lastOrder(node), axis === "child", walk);
    case "following-sibling":
      return node.parent && walkForward(node, lastOrder(node) + 1, node.parent.last, true, walk);
    case "preceding-sibling":
      return node.parent && walkBack(node.parent.children, node, walk);
  }
}

/** The tree keeps these nodes, so that a caller meets the same objects again. */
function namespaceAxis(element: ElementNode, budget: StepBudget): readonly NamespaceNode[] {
  const { document: { namespaces }, order } = element;
  if (namespaces[order]) return namespaces[order];
  budget.spend(NAMESPACE_NODE_STEPS * bindingsInScope(element, (work) => budget.spend(OPERATION_STEPS * work)).length);
  return namespaces[order] = namespaceNodes(element);
}

function offer(node: TreeNode, walk: Walk): boolean {
  walk.budget.spend(walk.cost);
  return passesTest(walk.test, node) && walk.visit(node);
}

function walkUp(node: TreeNode | undefined, walk: Walk): void {
  while (node && !offer(node, walk)) node = node.parent;
}

/** Only a node that passes the test becomes an object. */
function walkForward({ document }: TreeNode, first: number, last: number, siblingsOnly: boolean, walk: Walk): void {
  const { tape } = document;
  const { test, budget, cost } = walk;
  const kind = KINDS[test.type ?? ""];

  for (let at = first; at <= last; at = (siblingsOnly ? tape.lastOf(at) : at) + 1) {
    budget.spend(cost);
    if (passesOnTape(test, kind, tape, at) && walk.visit(document.nodeAt(at))) return;
  }
}

function walkBack(siblings: readonly TreeNode[], { order }: TreeNode, walk: Walk): void {
  let low = 0;
  let high = siblings.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (siblings[middle].order < order) low = middle + 1;
    else high = middle;
  }
  while (--low >= 0) if (offer(siblings[low], walk)) return;
}

function walkPreceding({ document, order }: TreeNode, walk: Walk): void {
  const { tape } = document;
  const { test, budget, cost } = walk;
  const kind = KINDS[test.type ?? ""];

  for (let at = order - 1; at > 0; at--) {
    const isAncestor = tape.lastOf(at) >= order;
    budget.spend(isAncestor ? 1 : cost);
    if (!isAncestor && passesOnTape(test, kind, tape, at) && walk.visit(document.nodeAt(at))) return;
  }
}

/** The same as `passesTest`, for a node that need not be an object yet. `kind` is that of the test's type. */
function passesOnTape(test: NodeTest, kind: number | undefined, tape: Tape, order: number): boolean {
  if (tape.kindOf(order) !== kind) return test.type === undefined;
  if (kind === ELEMENT) return hasName(tape.labelAt(tape.tagOf(order)), test.localName, test.namespace);
  return test.localName === undefined || test.localName === tape.targets[order];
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
