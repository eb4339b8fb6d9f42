// The transforms that `sign` can be asked for, and their markup.
import { isObject, isString, type Rule } from "../../base/arguments.ts";
import { isNcName } from "../../base/characters.ts";
import { quote } from "../../base/error.ts";
import { ALGORITHMS, type AnyAlgorithm, isAlgorithm } from "../../canon/algorithms.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { CANONICALIZE_RULES, settle } from "../../canon/rules.ts";
import { hasOnly } from "../../canon/subset/names.ts";
import { declarations, element, type ElementWriter, escapeText, TEXT, withPrefix } from "../../edit/markup.ts";
import { DSIG } from "../../keys/algorithms.ts";
import {
  BASE64_TRANSFORM,
  ENVELOPED_TRANSFORM,
  EXCLUSIVE,
  FILTER_OPERATIONS,
  FILTER_TRANSFORM,
  XPATH_TRANSFORM,
} from "../algorithms.ts";
import { isUri } from "../template/external-signer.ts";

/**
 * A step of a reference, by its name or its Algorithm URI. A URI may be one of the option `transforms`, and `content` is
 * the XML of its parameters. `xpath` and `filter` need the allowance `"xpath"`; `namespaces` binds their prefixes.
 */
export type Transform =
  | "enveloped"
  | "base64"
  | AnyAlgorithm
  | { algorithm: AnyAlgorithm; inclusivePrefixes?: readonly string[] | string }
  | { algorithm: string; content: string }
  | { xpath: string; namespaces?: Record<string, string> }
  | {
    filter: readonly { operation: "intersect" | "subtract" | "union"; xpath: string }[];
    namespaces?: Record<string, string>;
  };

/** Checks one piece of the caller's XML, and returns it as it is to be written. `option` names it in an error. */
export type ContentWriter = (content: string, option: string) => string;

/** The members of all the forms. */
interface Parts {
  readonly algorithm?: string;
  readonly inclusivePrefixes?: readonly string[] | string;
  readonly content?: string;
  readonly xpath?: string;
  readonly filter?: readonly { operation: string; xpath: string }[];
  readonly namespaces?: Record<string, string>;
}

const [isText] = TEXT;

export const TRANSFORM: Rule = [
  isTransform,
  '"enveloped", "base64", a C14N method, a URI, { algorithm, inclusivePrefixes }, { algorithm, content }, ' +
  "{ xpath, namespaces? } or { filter: [{ operation, xpath }], namespaces? }",
];

function isTransform(value: unknown): boolean {
  if (hasOnly(value, "algorithm", "content")) return isNameOrUri(value.algorithm) && isString(value.content ?? "");
  if (hasOnly(value, "algorithm", "inclusivePrefixes")) {
    return isAlgorithm(value.algorithm) && CANONICALIZE_RULES.inclusivePrefixes[0](value.inclusivePrefixes ?? []);
  }
  if (hasOnly(value, "xpath", "namespaces")) return isText(value.xpath) && areNamespaces(value.namespaces);
  if (hasOnly(value, "filter", "namespaces")) {
    const { filter, namespaces } = value;
    return Array.isArray(filter) && filter.length > 0 && [...filter].every(isOperation) && areNamespaces(namespaces);
  }
  return isNameOrUri(value);
}

function isNameOrUri(value: unknown): boolean {
  return isString(value) && isText(value) && isUri(uriOf(value));
}

function uriOf(nameOrUri: string): string {
  if (nameOrUri === "enveloped") return ENVELOPED_TRANSFORM;
  if (nameOrUri === "base64") return BASE64_TRANSFORM;
  return ALGORITHMS.find(({ method }) => method === nameOrUri)?.uri ?? nameOrUri;
}

export function isEnveloped(transform: Transform): boolean {
  return uriOf(partsOf(transform).algorithm ?? "") === ENVELOPED_TRANSFORM;
}

function partsOf(transform: Transform): Parts {
  return isString(transform) ? { algorithm: transform } : transform;
}

function isOperation(value: unknown): boolean {
  return hasOnly(value, "operation", "xpath") && isText(value.xpath) &&
    FILTER_OPERATIONS.includes(value.operation);
}

function areNamespaces(value: unknown = {}): boolean {
  return isObject(value) && !(Symbol.iterator in value) &&
    Object.entries(value).every(([prefix, uri]) => isNcName(prefix) && isText(uri));
}

export function transformMarkup(transform: Transform, prefix: string, writeContent: ContentWriter): string {
  const ds = withPrefix(prefix);
  const { algorithm, inclusivePrefixes, content, xpath, filter, namespaces = {} } = partsOf(transform);
  if (isAlgorithm(algorithm) && !content) {
    return canonicalizationMarkup("Transform", { algorithm, inclusivePrefixes }, ds);
  }
  if (algorithm) {
    const parameters = content ? writeContent(content, `the transform ${quote(algorithm)}`) : "";
    return ds("Transform", { Algorithm: uriOf(algorithm) }, parameters);
  }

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
  return ds("Transform", { Algorithm: XPATH_TRANSFORM }, ds("XPath", declared, escapeText(xpath!)));
}

export function canonicalizationMarkup(localName: string, options: CanonicalizeOptions, ds: ElementWriter): string {
  const { method, comments, inclusivePrefixes = [] } = settle(options);
  const { uri } = ALGORITHMS.find((known) => known.method === method && (known.comments ?? false) === comments)!;
  const list = [...inclusivePrefixes].map((prefix) => prefix || "#default").join(" ");

  const parameter = list && element("ec:InclusiveNamespaces", { "xmlns:ec": EXCLUSIVE, PrefixList: list });
  return ds(localName, { Algorithm: uri }, parameter);
}
