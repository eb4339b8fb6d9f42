import { arrayOf, FUNCTION, isObject, OBJECT, type Rules } from "../base/arguments.ts";
import type { Name } from "../canon/options.ts";
import { isId, isName, NAME } from "../canon/subset/names.ts";
import type { XmlSource } from "../parser/options.ts";
import type { XmlElement } from "../tree/types.ts";
import { isBuiltInTransform } from "./algorithms.ts";
import { ALLOW, type Allowance, type SignatureLimits } from "./policy.ts";

/** How signatures are found and their references are read. Signer and verifier must agree on these. */
export interface ReferenceOptions {
  /** Further attributes that are IDs, beside `Id`, `ID`, `id` and the other customary ones. */
  idAttributes?: readonly Name[];
  /** What a Reference without a URI means. An ID or name must match once. By default such a Reference is refused. */
  omittedUri?: "document" | { id: string } | Name;
  /** The name of the signature elements. The default is `Signature` of XML Signature; EBICS has `AuthSignature`. */
  signatureName?: Name;
  /** Supplies what a reference outside the document names. `verify` calls it only once SignedInfo is authenticated. */
  resolveReference?(uri: string): XmlSource | undefined | Promise<XmlSource | undefined>;
  /**
   * Your own transforms, by their Algorithm URI, which must not be that of a built-in one. Each gets the bytes so far,
   * with XML as C14N 1.0, and the Transform element, which holds any parameters. `verify` calls one only once
   * SignedInfo is authenticated, and reads that element from the signed bytes. The input is not verified yet.
   */
  transforms?: Record<
    string,
    (input: Uint8Array<ArrayBuffer>, transform: XmlElement) => Uint8Array | Promise<Uint8Array>
  >;
  /** What to accept that is refused by default. */
  allow?: readonly Allowance[];
  /** Overrides of the default limits. */
  limits?: Partial<SignatureLimits>;
}

export const REFERENCE_RULES: Rules<ReferenceOptions> = {
  idAttributes: /* @__PURE__ */ arrayOf(NAME),
  omittedUri: [
    (value) => value === "document" || isId(value) || isName(value),
    '"document", { id } or { localName, namespace? }',
  ],
  signatureName: NAME,
  resolveReference: FUNCTION,
  transforms: [
    (value) =>
      isObject(value) && !(Symbol.iterator in value) &&
      Object.entries(value).every(([uri, run]) => typeof run === "function" && !isBuiltInTransform(uri)),
    "an object of functions by Algorithm URI, none of which replaces a built-in transform",
  ],
  allow: ALLOW,
  limits: OBJECT,
};
