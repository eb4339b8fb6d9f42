// What a template leaves to be filled in.
import { equalBytes } from "../../base/bytes.ts";
import { isBlank } from "../../base/characters.ts";
import type { Insertion } from "../../edit/editable-document.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import { textOf } from "../syntax/elements.ts";
import { manifestReferences } from "../syntax/manifest.ts";
import { partsOfReference, readReference } from "../syntax/reference.ts";
import { partsOfSignature } from "../syntax/signature.ts";

/** The place of a DigestValue or SignatureValue. */
export interface Blank {
  readonly element: ElementNode;
  readonly signature: ElementNode;
}

export interface Values {
  /** Those that are empty. */
  readonly blanks: Blank[];
  /** The DigestValues that are written already. */
  readonly given: Blank[];
}

/** The values of unsigned signatures, with those of the Manifests that they hold, and in a template also cover. */
export function findValues(
  signatures: readonly ElementNode[],
  processor: ReferenceProcessor,
  isTemplate: boolean,
): Values {
  const blanks = new Map<ElementNode, Blank>();
  const given = new Map<ElementNode, Blank>();
  for (const signature of signatures.toSorted((a, b) => a.last - b.last || b.order - a.order)) {
    const { references, objects, signatureValue } = partsOfSignature(signature);
    const pending = new Set([...objects.flatMap(manifestReferences), ...references]);
    for (const reference of pending) {
      const { digestValue: element } = partsOfReference(reference);
      if (blanks.has(element) || given.has(element)) continue;
      if (!isEmpty(element)) {
        given.set(element, { element, signature });
        continue;
      }

      blanks.set(element, { element, signature });
      const top = processor.topOf(reference.getAttribute("URI"));
      for (const listed of isTemplate ? manifestReferences(top) : []) pending.add(listed);
    }
    processor.policy.checkCount("references", pending.size);
    if (isEmpty(signatureValue)) blanks.set(signatureValue, { element: signatureValue, signature });
  }
  return { blanks: [...blanks.values()], given: [...given.values()] };
}

/** Whether the DigestValue of a Reference is that of what it covers. */
export async function hasRightDigest(
  element: ElementNode,
  signature: ElementNode,
  processor: ReferenceProcessor,
): Promise<boolean> {
  const { policy } = processor;
  const reference = readReference(element, policy);
  const digest = await policy.digest(reference.hash, await processor.bytesOf(reference, signature));
  return equalBytes(digest, reference.digest);
}

export function insertionOf(markup: string, anchor: ElementNode): Insertion {
  return { markup, relation: "firstIn", anchor };
}

function isEmpty(element: ElementNode): boolean {
  return isBlank(textOf(element));
}

/** Finds the same blanks in a copy of their document that differs only in text and in KeyInfo. */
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
