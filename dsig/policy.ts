import { arrayOf, oneOf, type Rule } from "../base/arguments.ts";
import { type Located, quote, XmlError } from "../base/error.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "../base/limits.ts";
import { TreeBuilder } from "../tree/builder.ts";
import type { DocumentNode } from "../tree/nodes.ts";
import { DEFAULT_XPATH_LIMITS, type XPathLimits } from "../xpath/limits.ts";

/**
 * Something that is refused unless the caller allows it: SHA-1 as a digest or in a signature method, the XPath and
 * Filter 2.0 transforms, a DOCTYPE, RSA keys under 2,048 bits, and relative namespace URIs.
 */
export type Allowance = "sha1" | "xpath" | "doctype" | "weak-keys" | "relative-namespaces";

/** Bounds on what a signed document may demand, beside those of parsing and XPath. */
export interface SignatureLimits extends Limits, XPathLimits {
  /** Signatures that are checked in one document. The default is 30. */
  signatures: number;
  /** References in one signature. The default is 100. */
  references: number;
  /** Transforms in one reference. The default is 5. */
  transforms: number;
  /** How many times the input may be transformed and digested, past `amplificationThreshold`. The default is 32. */
  digestAmplification: number;
}

export const ALLOWANCES: readonly Allowance[] = ["sha1", "xpath", "doctype", "weak-keys", "relative-namespaces"];
export const ALLOW: Rule = /* @__PURE__ */ arrayOf(/* @__PURE__ */ oneOf(ALLOWANCES));

/** What one call of `verify` or `sign` permits. */
export class Policy {
  readonly limits: SignatureLimits;
  /** The part of the limits that the parser and the canonicalizer know. */
  readonly parseLimits: Partial<Limits>;
  readonly #allowed: readonly Allowance[];

  constructor({ allow = [], limits }: { allow?: readonly Allowance[]; limits?: Partial<SignatureLimits> }) {
    const own = { signatures: 30, references: 100, transforms: 5, digestAmplification: 32 };
    this.limits = withDefaults({ ...DEFAULT_LIMITS, ...DEFAULT_XPATH_LIMITS, ...own }, limits);
    this.parseLimits = Object.fromEntries(Object.entries(limits ?? {}).filter(([name]) => name in DEFAULT_LIMITS));
    this.#allowed = [...allow];
  }

  require(allowance: Allowance, what: string, position?: Located): void {
    if (this.#allowed.includes(allowance)) return;
    throw new XmlError("policy", `${what} is refused unless the option allow has "${allowance}"`, position);
  }

  parse(source: string | Uint8Array): DocumentNode {
    const doctype = this.#allowed.includes("doctype") ? "allow" : "reject";
    let document: DocumentNode;
    try {
      document = new TreeBuilder().build(source, { doctype, limits: this.parseLimits });
    } catch (error) {
      if (error instanceof XmlError && error.code === "policy") this.require("doctype", "A DOCTYPE", error);
      throw error;
    }
    const relative = document.relativeNamespace;
    if (relative) this.require("relative-namespaces", `The relative namespace URI ${quote(relative.uri)}`, relative);
    return document;
  }
}
