import { XmlError } from "../../base/error.ts";
import { canonicalizeTree } from "../../canon/canonicalize-tree.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import type { ElementNode, Parent, TreeNode } from "../../tree/nodes.ts";
import { textNodesBelow } from "../../tree/search.ts";
import type { XmlNode } from "../../tree/types.ts";
import type { Policy } from "../policy.ts";

export interface NodeFilter {
  (node: TreeNode): boolean;
  /** Whether it is sure to keep nothing of an element's subtree, which then need not be read. */
  dropsWhole?(element: ElementNode): boolean;
}

/** The node-set that passes between transforms. Unless it has filters, it takes the canonicalizer's fast path. */
export interface Selection {
  readonly top: Parent;
  readonly comments: boolean;
  /** The Signature that an enveloped transform has taken out. */
  readonly without?: ElementNode;
  readonly filters: readonly NodeFilter[];
}

export function subtree(top: Parent, comments: boolean): Selection {
  return { top, comments, filters: [] };
}

function isSelected({ without, filters }: Selection, node: TreeNode): boolean {
  return !without?.contains(node) && filters.every((filter) => filter(node));
}

/** A method "with comments" writes only those that the selection has. The policy judges relative namespaces. */
export function optionsFor(method: CanonicalizeOptions, hasComments: boolean, policy: Policy): CanonicalizeOptions {
  return { ...method, ...policy.parseOptions, comments: hasComments && method.comments, allowRelativeNamespaces: true };
}

export function canonicalizeSelection(
  selection: Selection,
  method: CanonicalizeOptions,
  policy: Policy,
): Uint8Array<ArrayBuffer> {
  const { top, without, filters } = selection;
  const options = optionsFor(method, selection.comments, policy);
  // `exclude` refuses to leave nothing, which a signature may do.
  if (filters.length === 0 && without !== top.document.root) {
    return canonicalizeTree(top, { ...options, exclude: without && [without] });
  }

  if (method.algorithm === "c14n2") throw new XmlError("policy", "C14N 2.0 after an XPath transform is not supported");
  return canonicalizeTree(
    top,
    { ...options, nodes: (node: XmlNode) => isSelected(selection, node as TreeNode) },
    (order) => filters.some((filter) => filter.dropsWhole?.(top.document.nodeAt(order) as ElementNode)),
  );
}

/** The text nodes of the selection, joined, which is what the base64 transform decodes (6.6.2). */
export function textOfSelection(selection: Selection): string {
  return textNodesBelow(selection.top).map((node) => isSelected(selection, node) ? node.value : "").join("");
}
