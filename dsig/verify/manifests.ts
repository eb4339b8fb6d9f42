// The references that the Manifests in some digested bytes list (XML Signature 1.1, 5.1).
import { quote } from "../../base/error.ts";
import { joinBytes } from "../../base/octets.ts";
import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { signatureError } from "../../keys/errors.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { Policy } from "../policy.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import { manifestReferences } from "../syntax/manifest.ts";
import { readRecipe, readReference, type Recipe, type Reference } from "../syntax/reference.ts";
import { parseIfXml } from "./verified.ts";

/** A reference as it was signed, and as it stands in the document. */
export type PlacedReference = readonly [signed: Reference, placed: Recipe];

/** The control characters that no XML has, as bytes of UTF-8 or of a legacy encoding. */
const isControl = (byte: number): boolean => byte > 0 && byte < 9;
const BINARY_HEAD = 1024;
/** Other vocabularies have a Manifest too, so both the tag and the end of the namespace must be there. */
const SIGNS_OF_MANIFEST = [/[<:]Manifest[\s/>]/, /xmldsig#/];
/** A file is searched in windows, since it may be larger than any string. Each overlaps the next by a whole sign. */
const WINDOW = 64 * 1024;
const OVERLAP = 32;

/**
 * For bytes that are not one document, such as several elements that a transform chose: an element that holds them.
 * It is undefined for what is no XML at all. A Manifest that cannot be read must not pass as checked.
 */
export function holderOf({ uri = "" }: Reference, bytes: Uint8Array, policy: Policy): ElementNode | undefined {
  const isUtf16 = bytes[0] >= 0xfe && bytes[1] >= 0xfe;
  if (!isUtf16 && bytes.subarray(0, BINARY_HEAD).some(isControl)) return undefined;
  if (!SIGNS_OF_MANIFEST.every((sign) => shows(bytes, sign))) return undefined;

  const holder = parseIfXml(joinBytes([encodeUtf8("<content>"), bytes, encodeUtf8("</content>")]), policy);
  if (holder) return holder;

  const reason = "its bytes are not well-formed, or are refused";
  throw signatureError(`The reference ${quote(uri)} covers a Manifest that cannot be checked: ${reason}`);
}

/** Without its zeros, the ASCII in UTF-16 reads as it does in UTF-8. */
function shows(bytes: Uint8Array, sign: RegExp): boolean {
  for (let at = 0; at < bytes.length; at += WINDOW) {
    if (sign.test(decodeUtf8(bytes.subarray(at, at + WINDOW + OVERLAP)).replaceAll("\0", ""))) return true;
  }
  return false;
}

/** The references of the Manifests that a reference covers, read from the element that its digested bytes hold. */
export function listedIn(
  { uri, type, transforms }: Reference,
  covered: ElementNode | undefined,
  processor: ReferenceProcessor,
): PlacedReference[] {
  const { policy, budget } = processor;
  const listed = budget.meter(() => manifestReferences(covered));
  if (listed.length === 0) {
    if (type === `${DSIG}Manifest`) throw signatureError("A Reference has the Type Manifest, but covers none");
    return [];
  }

  // After any other transform, nobody can tell where in the document a signed element stands.
  const isWhole = transforms.every(({ kind }) => kind === "canonicalize" || kind === "enveloped");
  const top = isWhole ? processor.topOf(uri) : undefined;
  return budget.meter(() => {
    const inPlace = manifestReferences(top);
    const placed = inPlace.length === listed.length ? inPlace : listed;
    return listed.map((element, i) => [readReference(element, policy), readRecipe(placed[i], policy)]);
  });
}
