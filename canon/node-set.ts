import { XmlError } from "../parser/error.ts";
import { DocumentNode, isTreeNode, type Parent, type TreeNode } from "../parser/tree/nodes.ts";
import type { CanonicalizeOptions } from "./options.ts";

/** A subset as a test of visibility, so that the writer knows nothing of how it was chosen. */
export interface NodeSet {
  has(node: TreeNode): boolean;
  /** Whether the set lists its nodes. It then holds no namespace node that has not been made yet. */
  readonly isListed: boolean;
}

export function toNodeSet(nodes: NonNullable<CanonicalizeOptions["nodes"]>, top: Parent): NodeSet {
  const isInside = (node: TreeNode): boolean => top instanceof DocumentNode || top.contains(node);
  if (typeof nodes === "function") return { has: (node) => isInside(node) && Boolean(nodes(node)), isListed: false };

  const members = new Set<unknown>(nodes);
  for (const node of members) {
    if (!isTreeNode(node)) throw new TypeError('The option "nodes" must hold only nodes of a tree from parse');
    checkSameDocument(node, top.document, "nodes");
    if (!isInside(node)) throw new XmlError("selection", 'The option "nodes" holds a node outside the input element');
  }
  return { has: (node) => members.has(node), isListed: true };
}

export function checkSameDocument(node: TreeNode, document: DocumentNode | undefined, option: string): void {
  if (node.document === document) return;
  const remedy = "the input must be the tree that the node comes from";
  throw new XmlError("selection", `The option "${option}" holds a node of another document; ${remedy}`);
}
