// What the options of a canonical form may be, each by itself and together.
import { arrayOf, BOOLEAN, checkOptions, isString, OBJECT, oneOf, type Rules } from "../base/arguments.ts";
import { splitAtSpace } from "../base/characters.ts";
import { PARSE_RULES } from "../parser/options.ts";
import { XML_NAMESPACE, XMLNS_NAMESPACE } from "../parser/tags/namespaces.ts";
import { AttributeNode, ElementNode } from "../tree/nodes.ts";
import { type AlgorithmName, algorithmOf, isAlgorithm } from "./algorithms.ts";
import type { CanonicalizeOptions, Name, QNameAware } from "./options.ts";
import { isPrefixListEntry, type Settings, settingsOf } from "./settings.ts";
import { hasOnly, isId, isLocalName, isName, NAME } from "./subset/names.ts";

const SELECTOR = "{ id }, { localName, namespace? } with no prefix in localName, or an XmlElement";

function isSelector(value: unknown): boolean {
  return value instanceof ElementNode || isName(value) || isId(value);
}

function isExclusion(value: unknown): boolean {
  return isSelector(value) || value instanceof AttributeNode ||
    (hasOnly(value, "attribute") && isName(value.attribute));
}

export const CANONICALIZE_RULES: Rules<CanonicalizeOptions> = {
  ...PARSE_RULES,
  algorithm: [isAlgorithm, '"c14n", "c14n11", "exc-c14n", "c14n2" or a W3C URI'],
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
    (value) => typeof value === "function" || (!isString(value) && Symbol.iterator in Object(value)),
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

export function settle(given: CanonicalizeOptions<string>): Settings {
  const options = given as CanonicalizeOptions;
  checkOptions(options, CANONICALIZE_RULES);
  if (options.qnameAware) checkOptions(options.qnameAware, QNAME_AWARE_RULES, "qnameAware.");
  const settings = settingsOf(options), { algorithm = "", comments } = options;
  if (algorithmOf(algorithm)?.comments === !settings.comments) {
    throw new TypeError(`The option comments: ${comments} contradicts ${algorithm}`);
  }
  checkCombination(options, settings.method);
  return settings;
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
      throw new TypeError('The option "exclude" cannot leave out xml:* attributes in the algorithm "c14n2"');
    }
  }
}
