// What a template leaves to be filled in.
import { isBlank } from "../../base/characters.ts";
import type { Insertion } from "../../edit/editable-document.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { signatureError } from "../../keys/errors.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import { textOf } from "../syntax/elements.ts";
import { manifestReferences } from "../syntax/manifest.ts";
import { partsOfReference } from "../syntax/reference.ts";
import { partsOfSignature } from "../syntax/signature.ts";

/** An empty DigestValue or SignatureValue. */
export interface Blank {
  readonly element: ElementNode;
  readonly signature: ElementNode;
}

/** The blanks of unsigned signatures, with those of the Manifests that they hold, and in a template also cover. */
export function findBlanks(
  signatures: readonly ElementNode[],
  processor: ReferenceProcessor,
  isTemplate: boolean,
): Blank[] {
  const blanks = new Map<ElementNode, Blank>();
  for (const signature of signatures.toSorted((a, b) => a.last - b.last || b.order - a.order)) {
    const { references, objects, signatureValue } = partsOfSignature(signature);
    const pending = new Set([...objects.flatMap(manifestReferences), ...references]);
    for (const reference of pending) {
      const { digestValue: element } = partsOfReference(reference);
      if (!isEmpty(element) || blanks.has(element)) continue;
      blanks.set(element, { element, signature });
      const top = processor.topOf(reference.getAttribute("URI"));
      for (const listed of isTemplate ? manifestReferences(top) : []) pending.add(listed);
    }
    processor.policy.checkCount("references", pending.size);
    if (isEmpty(signatureValue)) blanks.set(signatureValue, { element: signatureValue, signature });
  }
  return [...blanks.values()];
}

/** The empty X509Certificate elements take the chain in its order. Without a chain they would stay empty. */
export function certificateInsertions(signature: ElementNode, chain: readonly Uint8Array[]): Insertion[] {
  const lists = partsOfSignature(signature).keyInfo?.elements("X509Data", DSIG) ?? [];
  const empty = lists.flatMap((list) => list.elements("X509Certificate", DSIG)).filter(isEmpty);
  if (chain.length > 0 && empty.length > chain.length) {
    throw signatureError(`The template has ${empty.length} empty X509Certificate elements, for ${chain.length} given`);
  }
  return empty.slice(0, chain.length).map((anchor, i) => insertionOf(encodeBase64(chain[i]), anchor));
}

export function insertionOf(text: string, anchor: ElementNode): Insertion {
  return { markup: text, relation: "firstIn", anchor };
}

function isEmpty(element: ElementNode): boolean {
  return isBlank(textOf(element));
}

/** Finds the same blanks in a copy of their document that differs only in text. */
export function blanksIn(copy: DocumentNode, blanks: readonly Blank[]): Blank[] {
  const twins = new Map<ElementNode, ElementNode>();
  const twinOf = (element: ElementNode): ElementNode => {
    if (!twins.has(element)) {
      const named = (document: DocumentNode): ElementNode[] => findElements(document, element.localName);
      const copies = named(copy);
      named(element.document).forEach((original, i) => twins.set(original, copies[i]));
    }
    return twins.get(element)!;
  };
  return blanks.map(({ element, signature }) => ({ element: twinOf(element), signature: twinOf(signature) }));
}
