import {
  arrayOf,
  BOOLEAN,
  checkOptions,
  isObject,
  isString,
  OBJECT,
  oneOf,
  type Rule,
  type Rules,
  STRING,
} from "../../base/arguments.ts";
import { isNcName } from "../../base/characters.ts";
import type { AlgorithmName, AlgorithmUri } from "../../canon/algorithms.ts";
import type { Name } from "../../canon/options.ts";
import { CANONICALIZE_RULES } from "../../canon/rules.ts";
import { isId, isName } from "../../canon/subset/names.ts";
import { TEXT } from "../../edit/markup.ts";
import type { DigestName, Hash } from "../../keys/algorithms.ts";
import { REFERENCE_RULES, type ReferenceOptions } from "../options.ts";
import type { Policy } from "../policy.ts";
import { checkHash } from "../syntax/crypto-methods.ts";
import { digestNamed, digestNames } from "../template/digest-names.ts";
import { SIGNER_RULES, type SignerOptions } from "../template/signer.ts";
import { TRANSFORM, type Transform } from "./transforms.ts";

/**
 * An element by its ID or name. A name is looked for among the children of the first signed element, and then in the
 * whole document. It must match once.
 */
export type Anchor = { id: string } | Name;

/** Where the Signature goes: beside an element, or as its first or last child. */
export type SignaturePlace = { after: Anchor } | { before: Anchor } | { firstIn: Anchor } | { lastIn: Anchor };

/** A Reference to write. */
export interface NewReference {
  /** Such as `""`, `"#id"`, or a URI that `resolveReference` knows. Without one, `omittedUri` says what is signed. */
  uri?: string;
  /** Exactly the transforms that are written. The default is none. */
  transforms?: readonly Transform[];
  /** Its `Id` attribute. */
  id?: string;
  /** Its `Type` attribute. */
  type?: string;
}

/** What KeyInfo holds beside the `certificate`. */
export interface NewKeyInfo {
  /** Its `Id` attribute, by which a reference can cover it. */
  id?: string;
  /** Whether the public key itself is written. */
  keyValue?: boolean;
  /** Further children, as balanced XML that may use the prefixes in scope. */
  content?: string;
}

/** An Object to write into the Signature. It is signed only if a reference covers it. */
export interface NewObject {
  /** Its `Id` attribute. */
  id?: string;
  /** Its `MimeType` attribute. */
  mimeType?: string;
  /** Balanced XML, which may use the prefixes in scope. */
  content: string;
}

/**
 * What is signed, with what, and how. One of `key`, `hmacKey` and `signer` is needed. `SignOptions<string>` is the type
 * of options that have the URI of a digest, or a method that is known only at run time.
 */
export interface SignOptions<Uri extends string = never> extends SignerOptions, ReferenceOptions {
  /** The IDs of the elements to sign, each with a reference of its own. The default is the whole document. */
  ids?: readonly string[];
  /** Instead of `ids`: the references, exactly as they are to be written. */
  references?: readonly NewReference[];
  /**
   * The default is the end of the first signed element, or after the Signature that this is a part of. SAML wants
   * `{ after: { localName: "Issuer" } }`.
   */
  place?: SignaturePlace;
  /** The method for SignedInfo and for the references of `ids`, by its name or URI. The default is `"exc-c14n"`. */
  canonicalization?: AlgorithmName | AlgorithmUri | Uri;
  /** The PrefixList of that method, for Exclusive. */
  inclusivePrefixes?: readonly string[] | string;
  /**
   * The hash for the references, by its name or URI. The signature uses it too, unless the key is tied to another. The
   * default is SHA-256.
   */
  digest?: Hash | Uri;
  /** The scheme for an RSA key. The default is PKCS #1 v1.5, unless the key is marked for PSS. */
  padding?: "pkcs1" | "pss";
  /** The prefix of the Signature's elements. The default is `"ds"`; `""` is none. */
  prefix?: string;
  /** The `Id` attribute of the Signature. */
  id?: string;
  /** What KeyInfo holds beside the `certificate`. */
  keyInfo?: NewKeyInfo;
  /** The Objects of the Signature. */
  objects?: readonly NewObject[];
  /** Returns a document in UTF-16 or a single-byte encoding as it came, and not in UTF-8. */
  keepEncoding?: boolean;
}

interface Method {
  readonly algorithm: AlgorithmName | AlgorithmUri;
  readonly inclusivePrefixes?: readonly string[] | string;
}

function isPlace(value: unknown): boolean {
  if (!isObject(value) || Object.keys(value).length !== 1) return false;
  const anchor = value.after ?? value.before ?? value.firstIn ?? value.lastIn;
  return isName(anchor) || isId(anchor);
}

function oneOrMore(rule: Rule, what: string): Rule {
  const [accepts] = arrayOf(rule);
  return [(value) => accepts(value) && (value as unknown[]).length > 0, `an array of one or more ${what}`];
}

export const SIGN_RULES: Rules<SignOptions<string>> = {
  ...SIGNER_RULES,
  ids: oneOrMore(STRING, "IDs"),
  references: oneOrMore(OBJECT, "objects"),
  place: [
    isPlace,
    "one of { after }, { before }, { firstIn } and { lastIn }, with { id } or { localName, namespace? }",
  ],
  canonicalization: CANONICALIZE_RULES.algorithm,
  inclusivePrefixes: CANONICALIZE_RULES.inclusivePrefixes,
  digest: STRING,
  padding: oneOf(["pkcs1", "pss"]),
  prefix: [
    (value) => isString(value) && (value === "" || isNcName(value)) && !/^xml(ns)?$/.test(value),
    'a prefix or ""',
  ],
  id: TEXT,
  keyInfo: OBJECT,
  objects: arrayOf(OBJECT),
  keepEncoding: BOOLEAN,
  ...REFERENCE_RULES,
};
const REFERENCE: Rules<NewReference> = { uri: TEXT, transforms: arrayOf(TRANSFORM), id: TEXT, type: TEXT };
const KEY_INFO: Rules<NewKeyInfo> = { id: TEXT, keyValue: BOOLEAN, content: STRING };
const NEW_OBJECT: Rules<NewObject> = { id: TEXT, mimeType: TEXT, content: STRING };

export function checkSignOptions(options: SignOptions<string>, hasSource: boolean): void {
  checkOptions(options, SIGN_RULES);

  const { ids, references, keyInfo, objects = [], place, certificate } = options;
  references?.forEach((reference, i) => checkOptions(reference, REFERENCE, `references[${i}].`));
  if (keyInfo) checkOptions(keyInfo, KEY_INFO, "keyInfo.");
  for (const [i, object] of objects.entries()) {
    checkOptions(object, NEW_OBJECT, `objects[${i}].`);
    if (object.content === undefined) throw new TypeError(`The option "objects[${i}].content" is missing`);
  }

  if (ids && references) throw new TypeError('The option "references" does not go with "ids"');
  if (keyInfo && !keyInfo.keyValue && !keyInfo.content && certificate === undefined) {
    throw new TypeError('The option "keyInfo" needs keyValue, content or a certificate to hold');
  }
  if (hasSource) return;
  if (place) throw new TypeError('The option "place" needs a document');
  if (!ids && !references && (objects.length === 0 || objects.some(({ id }) => id === undefined))) {
    throw new TypeError('Without a document, sign needs "references", or "objects" that each have an id');
  }
}

export function hashOf({ digest = "SHA-256" }: SignOptions<string>, policy: Policy): DigestName {
  const hash = digestNamed(digest, policy);
  if (hash) return hash === "SHA-224" ? hash : checkHash(hash, policy);

  const [, names] = oneOf(digestNames(policy));
  throw new TypeError(`The option "digest" must be ${names}, or the URI of one`);
}

/** The method of SignedInfo, once the options have been checked. */
export function canonicalizationOf({ canonicalization = "exc-c14n", inclusivePrefixes }: SignOptions<string>): Method {
  return { algorithm: canonicalization as AlgorithmName | AlgorithmUri, inclusivePrefixes };
}
