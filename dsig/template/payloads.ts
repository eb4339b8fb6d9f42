// A payload is a document that was signed as a whole, and then put into another, such as the Body of a SOAP message.
// Its URI="" means the payload, and whoever verifies it takes it out first.
import { unlessRejected } from "../../base/error.ts";
import { ElementNode } from "../../tree/nodes.ts";
import { elementsIn } from "../../tree/walks.ts";
import type { ReferenceOptions } from "../options.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { partsOfSignature } from "../syntax/signature.ts";
import { hasRightDigest } from "./blanks.ts";

const WHOLE_DOCUMENT = ["", "#xpointer(/)"];

/**
 * How many levels above a signature its payload begins. That is the element below the root which, as a document, gives
 * the digest that was signed for the whole. It is undefined if there is none.
 */
export async function payloadLevels(
  signature: ElementNode,
  processor: ReferenceProcessor,
  options: ReferenceOptions,
): Promise<number | undefined> {
  const reference = partsOfSignature(signature).references.findIndex((element) => namesDocument(element, options));
  if (reference < 0) return undefined;

  const { root } = signature.document;
  let levels = 1;
  for (let top = signature.parent; top instanceof ElementNode && top !== root; top = top.parent, levels++) {
    const alone = takeOut(signature, levels, processor);
    const own = new ReferenceProcessor(alone.document, processor.policy, options);
    const holds = await unlessRejected(() => hasRightDigest(partsOfSignature(alone).references[reference], alone, own));
    if (holds) return levels;
  }
  return undefined;
}

/**
 * Whether a signature's digests of the whole document are right where it stands. Then it is no payload's, although an
 * XPath can select the same nodes in a part of the document as in all of it.
 */
export async function holdsInPlace(
  signature: ElementNode,
  processor: ReferenceProcessor,
  options: ReferenceOptions,
): Promise<boolean> {
  for (const reference of partsOfSignature(signature).references) {
    if (!namesDocument(reference, options)) continue;
    if (!await unlessRejected(() => hasRightDigest(reference, signature, processor))) return false;
  }
  return true;
}

function namesDocument(reference: ElementNode, { omittedUri }: ReferenceOptions): boolean {
  const uri = reference.getAttribute("URI");
  return uri === undefined ? omittedUri === "document" : WHOLE_DOCUMENT.includes(uri);
}

/**
 * The same signature in a document that holds only its ancestor of so many levels. That keeps its own declarations,
 * and of those around it only the ones that it uses.
 */
export function takeOut(signature: ElementNode, levels: number, processor: ReferenceProcessor): ElementNode {
  const path: number[] = [];
  let top = signature;
  while (path.length < levels) {
    const parent = top.parent as ElementNode;
    path.push(parent.elements().indexOf(top));
    top = parent;
  }

  const method = { algorithm: "exc-c14n", comments: true, inclusivePrefixes: prefixesDeclaredIn(top) } as const;
  const { root } = processor.policy.parse(processor.canonicalize(subtree(top, true), method), true);
  return path.reduceRight((parent, index) => parent.elements()[index], root);
}

function prefixesDeclaredIn(top: ElementNode): string[] {
  const declarations = elementsIn(top).flatMap((element) => element.declarations);
  return [...new Set(declarations.map(({ prefix }) => prefix || "#default"))];
}
