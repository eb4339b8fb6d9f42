// The two things that can fail to hold: a SignedInfo under its key, and a reference under its digest.
import type { Octets } from "../../base/octets.ts";
import { decodeUtf8 } from "../../base/utf8.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { isId } from "../../canon/subset/names.ts";
import type { ElementNode, Parent } from "../../tree/nodes.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import { targetOf, uriFor } from "../references/uris.ts";
import { readRecipe, type Recipe, type Reference } from "../syntax/reference.ts";
import { partsOfSignature, type SignatureParts } from "../syntax/signature.ts";
import type { Proof } from "./findings.ts";

export interface Subject {
  readonly parts: SignatureParts;
  /** The index of its Signature. */
  readonly index: number;
  /** Undefined for SignedInfo. */
  readonly reference?: Reference;
  /** The one node of the document that it starts from, if there is such. */
  readonly top: Parent | undefined;
  /** The method that writes it last. */
  readonly method: CanonicalizeOptions;
  /** Its bytes as they are. */
  readonly bytes: Octets;
  /** The same as text. */
  form(): string;
  /** Its bytes in another version of the document, where this is its Signature. */
  bytesIn(signature: ElementNode, processor: ReferenceProcessor): Octets | Promise<Octets>;
  /** Its bytes under another method. With `comments`, it has those that its URI would drop. */
  bytesBy(method: CanonicalizeOptions, processor: ReferenceProcessor): Octets | Promise<Octets>;
}

/** One way to undo an accident. */
export interface Trial extends Proof {
  /** What the signer would have had. It is undefined, or fails with an XmlError, if this cannot have happened. */
  attempt(): Attempt | Promise<Attempt>;
}

type Attempt = Octets | string | undefined;

export function signedInfoSubject(
  parts: SignatureParts,
  index: number,
  method: CanonicalizeOptions,
  bytes: Octets,
): Subject {
  return {
    parts,
    index,
    top: parts.signedInfo,
    method,
    bytes,
    form: decodedOnce(bytes),
    bytesIn: (signature, processor) =>
      processor.canonicalize(subtree(partsOfSignature(signature).signedInfo, true), method),
    bytesBy: (other, processor) => processor.canonicalize(subtree(parts.signedInfo, true), other),
  };
}

/** `position` is that of the reference in SignedInfo, and is past its end for one of a Manifest. */
export function referenceSubject(
  { parts, index }: Subject,
  [reference, position]: readonly [Reference, number],
  top: Parent | undefined,
  bytes: Octets,
): Subject {
  const { uri, transforms } = reference;
  const last = transforms.at(-1);
  const leading = last?.kind === "canonicalize" ? transforms.slice(0, -1) : transforms;

  // Only here() and the prefixes of an XPath depend on where the reference stands.
  const placedIn = (signature: ElementNode, { policy }: ReferenceProcessor): Recipe => {
    const element = transforms.some((step) => "expressions" in step) &&
      partsOfSignature(signature).references[position];
    return element ? readRecipe(element, policy) : reference;
  };

  return {
    parts,
    index,
    reference,
    top,
    method: last?.kind === "canonicalize" ? last.options : { algorithm: "c14n" },
    bytes,
    form: decodedOnce(bytes),
    bytesIn: (signature, processor) => processor.bytesOf(reference, signature, placedIn(signature, processor)),
    bytesBy(options, processor) {
      const steps = [...leading, { kind: "canonicalize", options } as const];
      return processor.bytesOf({ uri: options.comments ? withComments(uri) : uri, transforms: steps }, parts.signature);
    },
  };
}

function decodedOnce(bytes: Octets): () => string {
  let text: string | undefined;
  return () => text ??= decodeUtf8(bytes);
}

function withComments(uri: string | undefined): string | undefined {
  const top = uri === undefined ? undefined : targetOf(uri, {})?.top;
  return top ? uriFor(isId(top) ? top.id : undefined, true) : uri;
}

/** The root has the depth 0, and so has the document. */
export function depthOf(node: Parent): number {
  let depth = 0;
  for (let above = node.parent; above?.type === "element"; above = above.parent) depth++;
  return depth;
}
