import { arrayOf, oneOf, type Rule } from "../base/arguments.ts";
import { quote } from "../base/error.ts";
import { DEFAULT_LIMITS, limitError, type Limits, MIB, withDefaults } from "../base/limits.ts";
import type { Octets } from "../base/octets.ts";
import type { DigestName } from "../keys/algorithms.ts";
import type { RelativeNamespace } from "../parser/tags/namespace-resolver.ts";
import { ReadingPolicy } from "../tree/reading-policy.ts";
import type { XmlElement } from "../tree/types.ts";
import { DEFAULT_XPATH_LIMITS, type XPathLimits } from "../xpath/limits.ts";

/**
 * Something that is refused unless the caller allows it: SHA-1 as a digest or in a signature method, XPath in a
 * transform or an XPointer, a DOCTYPE, RSA keys under 2,048 bits, and relative namespace URIs.
 */
export type Allowance = "sha1" | "xpath" | "doctype" | "weak-keys" | "relative-namespaces";

/** Bounds on what a signed document may demand, beside those of parsing and XPath. */
export interface SignatureLimits extends Limits, XPathLimits {
  /** Signatures that are checked in one document. The default is 2,500. */
  signatures: number;
  /** References in one signature, with those of its Manifests. The default is 1,000. */
  references: number;
  /** Transforms in one reference. The default is 5. */
  transforms: number;
  /** How many times the input may be transformed and digested, past `amplificationThreshold`. The default is 32. */
  digestAmplification: number;
  /** Bytes that `verifyStream` holds before a Signature, and of the Signature itself. The default is 1 MiB. */
  heldBytes?: number;
}

export const ALLOWANCES: readonly Allowance[] = ["sha1", "xpath", "doctype", "weak-keys", "relative-namespaces"];
export const ALLOW: Rule = /* @__PURE__ */ arrayOf(/* @__PURE__ */ oneOf(ALLOWANCES));

/** The key of an option that only the command sets: a function that gives a SHA-224 digest. */
export const SHA_224: unique symbol = /* @__PURE__ */ Symbol();

/** A function of the option `transforms`. */
export type OwnTransform = (input: Octets, transform: XmlElement) => unknown;

interface PolicyOptions {
  readonly transforms?: Record<string, OwnTransform>;
  readonly allow?: readonly Allowance[];
  readonly limits?: Partial<SignatureLimits>;
  readonly [SHA_224]?: (bytes: Uint8Array) => Uint8Array;
}

const OWN_LIMITS = { signatures: 2500, references: 1000, transforms: 5, digestAmplification: 32, heldBytes: MIB };

/** What one call permits. */
export class Policy extends ReadingPolicy<Allowance, Required<SignatureLimits>> {
  readonly sha224: PolicyOptions[typeof SHA_224];
  /** A map, since a document chooses the URI that is looked up. */
  readonly transforms: ReadonlyMap<string, OwnTransform>;

  constructor({ allow = [], limits, transforms = {}, [SHA_224]: sha224 }: PolicyOptions) {
    const defaults = { ...DEFAULT_LIMITS, ...DEFAULT_XPATH_LIMITS, ...OWN_LIMITS };
    super(allow, withDefaults<Required<SignatureLimits>>(defaults, limits));
    this.sha224 = sha224;
    this.transforms = new Map(Object.entries(transforms));
  }

  checkCount(name: "signatures" | "references" | "transforms", count: number): void {
    if (count > this.limits[name]) throw limitError(`The number of ${name}`, this.limits, name);
  }

  override judge<Parsed extends { readonly relativeNamespace?: RelativeNamespace }>(parse: () => Parsed): Parsed {
    const parsed = super.judge(parse);
    const relative = parsed.relativeNamespace;
    if (relative) this.require("relative-namespaces", `The relative namespace URI ${quote(relative.uri)}`, relative);
    return parsed;
  }

  async digest(name: DigestName, bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
    return name === "SHA-224" ? this.sha224!(bytes) : new Uint8Array(await crypto.subtle.digest(name, bytes));
  }
}
