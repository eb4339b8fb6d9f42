import { arrayOf, BOOLEAN, checkOptions, isString, OBJECT, oneOf, type Rules } from "../base/arguments.ts";
import { isNcName, splitAtSpace } from "../base/characters.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "../base/limits.ts";
import { PARSE_RULES } from "../parser/options.ts";
import type { EventOptions } from "../parser/parser.ts";
import { XML_NAMESPACE, XMLNS_NAMESPACE } from "../parser/tags/namespaces.ts";
import { AttributeNode, ElementNode } from "../tree/nodes.ts";
import { type AlgorithmName, algorithmOf, isAlgorithm } from "./algorithms.ts";
import type { CanonicalizeOptions, Name, QNameAware } from "./options.ts";
import { hasOnly, isId, isLocalName, isName, NAME } from "./subset/names.ts";

/** Options that have been checked, with what follows from them. */
export interface Settings extends EventOptions {
  readonly options: CanonicalizeOptions;
  readonly method: AlgorithmName;
  readonly limits: Limits;
  /**
   * The prefixes that are declared wherever they are in scope, with "" for the default namespace; the others are
   * declared where they are used. Undefined stands for all prefixes.
   */
  readonly inclusivePrefixes: ReadonlySet<string> | undefined;
}

const SELECTOR = "{ id }, { localName, namespace? } with no prefix in localName, or an XmlElement";

function isSelector(value: unknown): boolean {
  return value instanceof ElementNode || isName(value) || isId(value);
}

function isExclusion(value: unknown): boolean {
  return isSelector(value) || value instanceof AttributeNode ||
    (hasOnly(value, "attribute") && isName(value.attribute));
}

export function isPrefixListEntry(value: unknown): boolean {
  return value === "#default" || (isString(value) && isNcName(value));
}

export const CANONICALIZE_RULES: Rules<CanonicalizeOptions> = {
  ...PARSE_RULES,
  algorithm: [isAlgorithm, '"c14n", "c14n11", "exc-c14n", "c14n2" or the W3C URI of one of them'],
  comments: BOOLEAN,
  inclusivePrefixes: [
    (value) => (isString(value) ? splitAtSpace(value) : Array.isArray(value) ? value : [0]).every(isPrefixListEntry),
    'prefixes or "#default", in an array or separated by spaces',
  ],
  trimText: BOOLEAN,
  prefixRewrite: oneOf(["none", "sequential"]),
  qnameAware: OBJECT,
  include: arrayOf([isSelector, SELECTOR]),
  exclude: arrayOf([isExclusion, `{ attribute: { localName, namespace? } }, an XmlAttribute, ${SELECTOR}`]),
  idAttributes: arrayOf(NAME),
  nodes: [
    (value) => typeof value === "function" || (typeof value === "object" && value !== null && Symbol.iterator in value),
    "an iterable of nodes or a function",
  ],
  allowRelativeNamespaces: BOOLEAN,
};

const QNAME_AWARE_RULES: Rules<QNameAware> = {
  elements: arrayOf(NAME),
  xpathElements: arrayOf(NAME),
  attributes: arrayOf(NAME),
  unqualifiedAttributes: arrayOf([
    (value) => hasOnly(value, "localName", "parent") && isLocalName(value.localName) && isName(value.parent),
    "{ localName, parent: { localName, namespace? } }",
  ]),
};

export function settle(options: CanonicalizeOptions): Settings {
  checkOptions(options, CANONICALIZE_RULES);
  if (options.qnameAware) checkOptions(options.qnameAware, QNAME_AWARE_RULES, "qnameAware.");
  const { algorithm = "c14n", inclusivePrefixes = [] } = options, known = algorithmOf(algorithm);
  const method = known?.method ?? algorithm as AlgorithmName;
  const comments = options.comments ?? known?.comments ?? false;
  if (known?.comments === !comments) throw new TypeError(`The option comments: ${comments} contradicts ${algorithm}`);
  checkCombination(options, method);

  const listed = isString(inclusivePrefixes) ? splitAtSpace(inclusivePrefixes) : inclusivePrefixes;
  const isExclusive = method === "exc-c14n" || method === "c14n2";
  return {
    options,
    method,
    comments,
    limits: withDefaults(DEFAULT_LIMITS, options.limits),
    inclusivePrefixes: isExclusive ? new Set(listed.map((prefix) => prefix === "#default" ? "" : prefix)) : undefined,
    refuseRelativeNamespaces: method !== "c14n2" && !options.allowRelativeNamespaces,
  };
}

function checkCombination(options: CanonicalizeOptions, method: AlgorithmName): void {
  const needs = (owner: AlgorithmName, option: keyof CanonicalizeOptions): void => {
    if (options[option] === undefined || method === owner) return;
    throw new TypeError(`The option "${option}" belongs to the algorithm "${owner}", not to "${method}"`);
  };
  needs("exc-c14n", "inclusivePrefixes");
  needs("c14n2", "qnameAware");
  if (options.trimText) needs("c14n2", "trimText");
  if (options.prefixRewrite === "sequential") needs("c14n2", "prefixRewrite");

  if (options.nodes && (method === "c14n2" || options.include || options.exclude)) {
    throw new TypeError('The option "nodes" does not go with "include", "exclude" or the algorithm "c14n2"');
  }
  for (const entry of options.exclude ?? []) {
    const name = entry instanceof AttributeNode ? entry : (entry as { attribute?: Name }).attribute;
    if (name?.namespace === XMLNS_NAMESPACE || (name?.localName === "xmlns" && !name.namespace)) {
      throw new TypeError('The option "exclude" cannot leave out namespace declarations');
    }
    if (name?.namespace === XML_NAMESPACE && method === "c14n2") {
      throw new TypeError('With the algorithm "c14n2", the option "exclude" cannot leave out xml:* attributes');
    }
  }
}
