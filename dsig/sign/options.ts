import { isObject, isString, OBJECT, oneOf, type Rules } from "../../base/arguments.ts";
import type { AlgorithmName, AlgorithmUri } from "../../canon/algorithms.ts";
import type { Name } from "../../canon/options.ts";
import { CANONICALIZE_RULES } from "../../canon/settings.ts";
import { isId, isName } from "../../canon/subset/names.ts";
import { type Hash, HASH_NAMES } from "../algorithms.ts";
import { ALLOW, type Allowance, type SignatureLimits } from "../policy.ts";
import { SIGNER_RULES, type SignerOptions } from "./signer.ts";

/**
 * An element by its ID or name. A name is looked for among the children of the first signed element, and then in the
 * whole document. It must match once.
 */
export type Anchor = { id: string } | Name;

/** Where the Signature goes: beside an element, or as its first or last child. */
export type SignaturePlace = { after: Anchor } | { before: Anchor } | { firstIn: Anchor } | { lastIn: Anchor };

/** What is signed, with what, and how. One of `key` and `hmacKey` is needed. */
export interface SignOptions extends SignerOptions {
  /** The IDs of the elements to sign, each with a reference of its own. The default is the whole document. */
  ids?: readonly string[];
  /** The default is the end of the first signed element. SAML wants `{ after: { localName: "Issuer" } }`. */
  place?: SignaturePlace;
  /** The method for SignedInfo and for the references. The default is `"exc-c14n"`. */
  canonicalization?: AlgorithmName | AlgorithmUri;
  /** The PrefixList, for Exclusive. */
  inclusivePrefixes?: readonly string[] | string;
  /** The hash for the references, and for the signature unless the key is tied to another. The default is SHA-256. */
  digest?: Hash;
  /** The scheme for an RSA key. The default is PKCS #1 v1.5, unless the key is marked for PSS. */
  padding?: "pkcs1" | "pss";
  /** What to accept that is refused by default, as for `verify`. */
  allow?: readonly Allowance[];
  /** Overrides of the default limits. */
  limits?: Partial<SignatureLimits>;
}

function isPlace(value: unknown): boolean {
  if (!isObject(value) || Object.keys(value).length !== 1) return false;
  const anchor = value.after ?? value.before ?? value.firstIn ?? value.lastIn;
  return isName(anchor) || isId(anchor);
}

export const SIGN_RULES: Rules<SignOptions> = {
  ...SIGNER_RULES,
  ids: [(value) => Array.isArray(value) && value.length > 0 && value.every(isString), "an array of one or more IDs"],
  place: [
    isPlace,
    "one of { after }, { before }, { firstIn } and { lastIn }, with { id } or { localName, namespace? }",
  ],
  canonicalization: CANONICALIZE_RULES.algorithm,
  inclusivePrefixes: CANONICALIZE_RULES.inclusivePrefixes,
  digest: oneOf(HASH_NAMES),
  padding: oneOf(["pkcs1", "pss"]),
  allow: ALLOW,
  limits: OBJECT,
};
