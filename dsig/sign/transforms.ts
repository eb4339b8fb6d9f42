// The transforms that `sign` can be asked for, and their markup.
import { isObject, type Rule } from "../../base/arguments.ts";
import { isNcName } from "../../base/characters.ts";
import { type AlgorithmName, ALGORITHMS, type AlgorithmUri, isAlgorithm } from "../../canon/algorithms.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { CANONICALIZE_RULES, settle } from "../../canon/rules.ts";
import { hasOnly } from "../../canon/subset/names.ts";
import { declarations, element, type ElementWriter, escapeText, TEXT } from "../../edit/markup.ts";
import { DSIG } from "../../keys/algorithms.ts";
import {
  BASE64_TRANSFORM,
  ENVELOPED_TRANSFORM,
  EXCLUSIVE,
  FILTER_OPERATIONS,
  FILTER_TRANSFORM,
  XPATH_TRANSFORM,
} from "../algorithms.ts";

/** A step of a reference. `xpath` and `filter` need the allowance `"xpath"`; `namespaces` binds their prefixes. */
export type Transform =
  | "enveloped"
  | "base64"
  | AlgorithmName
  | AlgorithmUri
  | { algorithm: AlgorithmName | AlgorithmUri; inclusivePrefixes?: readonly string[] | string }
  | { xpath: string; namespaces?: Record<string, string> }
  | {
    filter: readonly { operation: "intersect" | "subtract" | "union"; xpath: string }[];
    namespaces?: Record<string, string>;
  };

type XPathTransform = Extract<Transform, { xpath: string }>;
type FilterTransform = Extract<Transform, { filter: unknown }>;

const [isText] = TEXT;

export const TRANSFORM: Rule = [
  isTransform,
  '"enveloped", "base64", a C14N method, { algorithm, inclusivePrefixes }, { xpath, namespaces? } or ' +
  "{ filter: [{ operation, xpath }], namespaces? }",
];

function isTransform(value: unknown): boolean {
  if (hasOnly(value, "algorithm", "inclusivePrefixes")) {
    return isAlgorithm(value.algorithm) && CANONICALIZE_RULES.inclusivePrefixes[0](value.inclusivePrefixes ?? []);
  }
  if (hasOnly(value, "xpath", "namespaces")) return isText(value.xpath) && areNamespaces(value.namespaces);
  if (hasOnly(value, "filter", "namespaces")) {
    const { filter, namespaces } = value;
    return Array.isArray(filter) && filter.length > 0 && [...filter].every(isOperation) && areNamespaces(namespaces);
  }
  return value === "enveloped" || value === "base64" || isAlgorithm(value);
}

function isOperation(value: unknown): boolean {
  return hasOnly(value, "operation", "xpath") && isText(value.xpath) &&
    FILTER_OPERATIONS.includes(value.operation);
}

function areNamespaces(value: unknown = {}): boolean {
  return isObject(value) && !(Symbol.iterator in value) &&
    Object.entries(value).every(([prefix, uri]) => isNcName(prefix) && isText(uri));
}

export function transformMarkup(transform: Transform, prefix: string, ds: ElementWriter): string {
  if (transform === "enveloped") return ds("Transform", { Algorithm: ENVELOPED_TRANSFORM });
  if (transform === "base64") return ds("Transform", { Algorithm: BASE64_TRANSFORM });
  if (typeof transform === "string") return canonicalizationMarkup("Transform", { algorithm: transform }, ds);

  const { xpath, filter, namespaces = {} } = transform as Partial<XPathTransform & FilterTransform>;
  if (Object.hasOwn(namespaces, prefix) && namespaces[prefix] !== DSIG) {
    throw new TypeError(`A transform cannot bind the Signature's own prefix "${prefix}" to another namespace`);
  }

  const declared = declarations(Object.entries(namespaces));
  if (filter) {
    const steps = filter.map(({ operation, xpath }) =>
      element("XPath", { xmlns: FILTER_TRANSFORM, ...declared, Filter: operation }, escapeText(xpath))
    );
    return ds("Transform", { Algorithm: FILTER_TRANSFORM }, steps.join(""));
  }
  if (xpath === undefined) return canonicalizationMarkup("Transform", transform as CanonicalizeOptions, ds);

  return ds("Transform", { Algorithm: XPATH_TRANSFORM }, ds("XPath", declared, escapeText(xpath)));
}

export function canonicalizationMarkup(localName: string, options: CanonicalizeOptions, ds: ElementWriter): string {
  const { method, comments, inclusivePrefixes = [] } = settle(options);
  const { uri } = ALGORITHMS.find((known) => known.method === method && (known.comments ?? false) === comments)!;
  const list = [...inclusivePrefixes].map((prefix) => prefix || "#default").join(" ");

  const parameter = list && element("ec:InclusiveNamespaces", { "xmlns:ec": EXCLUSIVE, PrefixList: list });
  return ds(localName, { Algorithm: uri }, parameter);
}
