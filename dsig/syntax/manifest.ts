// A Manifest is a list of References (XML Signature 1.1, 5.1).
import { DSIG } from "../../keys/algorithms.ts";
import { type DocumentNode, type ElementNode, isElementNamed, type Parent } from "../../tree/nodes.ts";
import { findElements, within } from "../../tree/search.ts";
import { onlyChildren } from "./elements.ts";

/** A batch asks once for each reference. */
const manifestsOf = /* @__PURE__ */ new WeakMap<DocumentNode, ElementNode[]>();

/** The References of the Manifests at or below a node. Those inside a Signature there are that signature's own. */
export function manifestReferences(top: Parent | undefined): ElementNode[] {
  if (!top) return [];
  const { document } = top;
  if (!manifestsOf.has(document)) manifestsOf.set(document, findElements(document, "Manifest", DSIG));

  return within(top, manifestsOf.get(document)!).flatMap((manifest) => {
    let node: Parent = manifest;
    while (node !== top && !isElementNamed(node.parent, "Signature", DSIG)) node = node.parent!;
    return node === top ? onlyChildren(manifest, "Reference") : [];
  });
}
