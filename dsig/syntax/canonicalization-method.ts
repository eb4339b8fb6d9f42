import { ITEM_COST } from "../../base/budget.ts";
import { splitAtSpace } from "../../base/characters.ts";
import { quote, tagOf, XmlError } from "../../base/error.ts";
import { algorithmOf } from "../../canon/algorithms.ts";
import type { CanonicalizeOptions, Name, QNameAware } from "../../canon/options.ts";
import { isPrefixListEntry } from "../../canon/settings.ts";
import { isLocalName } from "../../canon/subset/names.ts";
import { signatureError } from "../../keys/errors.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { EXCLUSIVE } from "../algorithms.ts";
import { attributeOf, Children, unsupported, wordOf } from "./elements.ts";

/** Every element is tested against these names, and for SignedInfo that happens before it is authenticated. */
const LARGEST_QNAME_AWARE = 4096;

export function readCanonicalizationMethod(element: ElementNode): CanonicalizeOptions {
  const options = readCanonicalization(element);
  if (!options) throw unsupported(element);
  return options;
}

/** Reads a CanonicalizationMethod or Transform with its parameters. Returns undefined if it names no C14N method. */
export function readCanonicalization(element: ElementNode): CanonicalizeOptions | undefined {
  const algorithm = algorithmOf(attributeOf(element, "Algorithm"));
  if (!algorithm) return undefined;
  if (algorithm.method === "c14n2") return readParameters(element, algorithm.uri);

  const children = new Children(element, EXCLUSIVE);
  const list = children.optional("InclusiveNamespaces");
  children.end();
  // Under an inclusive method, every prefix is inclusive already.
  if (algorithm.method !== "exc-c14n") return { algorithm: algorithm.method, comments: algorithm.comments };

  // An entry that is no prefix can match none.
  const inclusivePrefixes = list && splitAtSpace(list.getAttribute("PrefixList") ?? "").filter(isPrefixListEntry);
  return { algorithm: algorithm.method, comments: algorithm.comments, inclusivePrefixes };
}

/** The parameters of C14N 2.0 (3.1), each at most once, in any order. */
function readParameters(element: ElementNode, namespace: string): CanonicalizeOptions {
  const options: CanonicalizeOptions = { algorithm: "c14n2" }, seen = new Set<string>();
  const isTrue = (child: ElementNode): boolean => /true|1/.test(wordOf(child, /^(true|false|0|1)$/));
  for (const child of element.elements()) {
    const name = child.namespace === namespace && !seen.has(child.localName) ? child.localName : "";
    seen.add(name);
    if (name === "IgnoreComments") options.comments = !isTrue(child);
    else if (name === "TrimTextNodes") options.trimText = isTrue(child);
    else if (name === "PrefixRewrite") options.prefixRewrite = wordOf(child, /^(none|sequential)$/) as "none";
    else if (name === "QNameAware") options.qnameAware = readQNameAware(child, namespace);
    else throw signatureError(`${tagOf(child)} is repeated, or is no parameter of C14N 2.0`);
  }
  return options;
}

function readQNameAware(element: ElementNode, namespace: string): QNameAware {
  const kinds = ["Element", "XPathElement", "QualifiedAttr", "UnqualifiedAttr"];
  const [elements, xpathElements, attributes, unqualified] = kinds.map((kind) => element.elements(kind, namespace));
  const stray = element.elements().find((child) => child.namespace !== namespace || !kinds.includes(child.localName));
  if (stray) throw signatureError(`${tagOf(stray)} is unknown in ${tagOf(element)}`);
  const written = element.elements().flatMap(({ attributes }) => attributes).map(({ value }) =>
    value.length + ITEM_COST
  );
  if (written.reduce((sum, length) => sum + length, 0) > LARGEST_QNAME_AWARE) {
    throw new XmlError("limit", `The names in ${tagOf(element)} exceed the limit of ${LARGEST_QNAME_AWARE} bytes`);
  }
  return {
    elements: elements.map((child) => nameIn(child)),
    xpathElements: xpathElements.map((child) => nameIn(child)),
    attributes: attributes.map((child) => nameIn(child)),
    unqualifiedAttributes: unqualified.map((child) => ({
      localName: nameIn(child).localName,
      parent: nameIn(child, "Parent"),
    })),
  };
}

function nameIn(element: ElementNode, role = ""): Name {
  const localName = attributeOf(element, `${role}Name`);
  if (!isLocalName(localName)) throw signatureError(`${quote(localName)} in ${tagOf(element)} is no local name`);
  return { localName, namespace: element.getAttribute(`${role}NS`) ?? "" };
}
