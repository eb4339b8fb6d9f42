// The two things that can fail to hold: a SignedInfo under its key, and a reference under its digest.
import { XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { isId } from "../../canon/subset/names.ts";
import type { ElementNode, Parent } from "../../tree/nodes.ts";
import { subtree } from "../references/selection.ts";
import { isOutside, targetOf, uriFor } from "../references/uris.ts";
import { readRecipe, type Reference, type TransformStep } from "../syntax/reference.ts";
import { partsOfSignature } from "../syntax/signature.ts";
import { nodesIn, PASS_COST } from "./effort.ts";
import type { Version, Workbench } from "./workbench.ts";

/** What a transform that looks at every node costs for each byte, beside one that only writes it. */
const FILTER_COST = 40;

/** A Signature in one version of the document. */
export interface Place {
  readonly version: Version;
  readonly index: number;
}

/** How a signer may have departed from what its signature says. */
export interface Departure {
  /** In place of the last method. With `comments`, the part has those that its URI would drop. */
  readonly method?: CanonicalizeOptions;
  transforms?(listed: readonly TransformStep[]): readonly TransformStep[];
}

/** What is the same in every version of the document. */
export interface Part {
  /** Undefined for SignedInfo. */
  readonly reference?: Reference;
  /** Whether it is a reference whose SignedInfo holds as it is. */
  readonly hasIntactSignedInfo?: boolean;
  /** The method that writes it last. Undefined if its bytes are a file's own, or come from another transform. */
  readonly method: CanonicalizeOptions | undefined;
  /** The one node of the document that it starts from, if there is such. */
  topAt(place: Place): Parent | undefined;
  bytesAt(place: Place, departure?: Departure): Octets | Promise<Octets>;
}

export function signatureAt({ version, index }: Place): ElementNode {
  const signature = version.signatures.at(index);
  if (!signature) throw new XmlError("selection", "This version of the document lacks the Signature");
  return signature;
}

export function signedInfoPart(method: CanonicalizeOptions, { effort }: Workbench): Part {
  const topAt = (place: Place): ElementNode => partsOfSignature(signatureAt(place)).signedInfo;
  return {
    method,
    topAt,
    bytesAt(place, departure) {
      const top = topAt(place);
      effort.spend(PASS_COST * nodesIn(top));
      return place.version.processor.canonicalize(subtree(top, true), departure?.method ?? method);
    },
  };
}

/** `position` is that of the reference in SignedInfo, and is past its end for one of a Manifest. */
export function referencePart(reference: Reference, position: number, { effort, policy }: Workbench): Part {
  const listed = reference.transforms.map(forTrials);
  const hasXPath = listed.some((step) => "expressions" in step);

  /** Only here() and the prefixes of an XPath depend on where the reference stands. */
  function placedIn(signature: ElementNode): readonly TransformStep[] {
    const element = hasXPath && partsOfSignature(signature).references[position];
    return element ? readRecipe(element, policy).transforms : listed;
  }

  return {
    reference,
    method: lastMethodOf(reference),
    topAt: ({ version }) => version.processor.topOf(reference.uri),
    bytesAt(place, departure = {}) {
      const { processor, utf8 } = place.version;
      const signature = signatureAt(place);
      const uri = departure.method?.comments ? withComments(reference.uri) : reference.uri;
      const top = processor.topOf(reference.uri);
      if (top) effort.spend(PASS_COST * nodesIn(top));
      if (hasXPath) effort.spend(FILTER_COST * utf8.length);

      const signed = { uri, transforms: departed(listed, departure) };
      return processor.bytesOf(signed, signature, { uri, transforms: departed(placedIn(signature), departure) });
    },
  };
}

function lastMethodOf({ uri, transforms }: Reference): CanonicalizeOptions | undefined {
  const last = transforms.at(-1);
  if (last?.kind === "canonicalize") return last.options;
  const isNodeSet = last ? last.kind === "enveloped" || "expressions" in last : !isOutside(uri);
  return isNodeSet ? { algorithm: "c14n" } : undefined;
}

function departed(listed: readonly TransformStep[], { method, transforms }: Departure): readonly TransformStep[] {
  const steps = transforms?.(listed) ?? listed;
  if (!method) return steps;
  const leading = steps.at(-1)?.kind === "canonicalize" ? steps.slice(0, -1) : steps;
  return [...leading, { kind: "canonicalize", options: method }];
}

/** A trial may give the caller's transform input that it cannot read. That fails the trial, and not the diagnosis. */
function forTrials(step: TransformStep): TransformStep {
  if (step.kind !== "own") return step;
  return {
    ...step,
    async run(input, element) {
      try {
        return await step.run(input, element);
      } catch {
        throw new XmlError("signature", "A transform has refused the input of a trial");
      }
    },
  };
}

function withComments(uri: string | undefined): string | undefined {
  const top = uri === undefined ? undefined : targetOf(uri, {})?.top;
  return top ? uriFor(isId(top) ? top.id : undefined, true) : uri;
}
