// Which reference covers the root, and where the others point.
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { isId } from "../../canon/subset/names.ts";
import { DSIG } from "../../keys/algorithms.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import type { Targets } from "../references/targets.ts";
import { type Target, targetOf } from "../references/uris.ts";
import type { Reference } from "../syntax/reference.ts";
import type { SignedInfo } from "../syntax/signature.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { ShapeError, shapeError, shapeMessage } from "./shape.ts";

/** An ID, or the name that `omittedUri` gives. */
export type ElementTarget = Exclude<Target["top"], "document">;

export const ANOTHER_ELEMENT = "a reference names another element";

/** The target is not in the Signature's tree. Only the rest of the stream can tell whether it exists. */
export class UnseenTarget extends ShapeError {
  readonly target: ElementTarget;

  constructor(target: ElementTarget) {
    super("signature", shapeMessage(ANOTHER_ELEMENT));
    this.target = target;
  }
}

/** The chosen Signature, and the IDs and names of the tree that it was given. */
export interface Setting {
  readonly signature: ElementNode;
  readonly targets: Targets;
  readonly options: VerifyOptions;
}

/** What the reference to the root covers, and how that is written. */
export interface Coverage {
  readonly reference: Reference;
  /** Its place in SignedInfo. */
  readonly index: number;
  readonly target: Target;
  readonly method: CanonicalizeOptions;
}

export function coverageOf({ references }: SignedInfo, setting: Setting): Coverage {
  const { options } = setting;
  const places = references.map(({ uri }) => placeOf(uri, setting));
  const index = places.indexOf("root");
  if (index < 0) throw shapeError("no reference covers the root");
  if (places.lastIndexOf("root") > index) throw shapeError("two references cover the root");

  const reference = references[index];
  if (options.manifests && reference.type === `${DSIG}Manifest`) {
    throw shapeError("the reference to the root is to a Manifest");
  }

  const [first, second = { kind: "canonicalize", options: {} }, third] = reference.transforms;
  if (first?.kind !== "enveloped" || second.kind !== "canonicalize" || third) {
    throw shapeError("the root's transforms are not the enveloped one and at most one C14N method");
  }
  return { reference, index, target: targetOf(reference.uri, options)!, method: second.options };
}

/** Any other place is refused. */
export function placeOf(uri: string | undefined, { signature, targets, options }: Setting): "root" | "signature" {
  const top = targetOf(uri, options)?.top;
  if (!top) throw shapeError("a reference names neither the document nor an ID");
  if (top === "document") return "root";

  const { document } = signature;
  const matches = isId(top) ? targets.bearersOf(top.id) : findElements(document, top.localName, top.namespace);
  if (matches.length === 0) throw new UnseenTarget(top);

  const element = targets.nodeOf(top);
  if (element === document.root) return "root";
  if (signature.contains(element)) return "signature";
  throw shapeError(ANOTHER_ELEMENT);
}
