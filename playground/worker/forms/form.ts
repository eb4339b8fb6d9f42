// Turns the controls of the page into a call of `canonicalize`.
import {
  canonicalize,
  type CanonicalizeOptions,
  type Name,
  type QNameAware,
  type Selector,
  type XmlDocument,
  type XmlNode,
} from "../../../mod.ts";
import { select } from "../../../xpath/mod.ts";
import { LARGEST_DOCUMENT, type Settings } from "../../messages.ts";
import { sizeOf } from "../digests.ts";
import type { Source } from "../input/source.ts";
import { elementsOf, elementWithId, hasName, inSubtrees, Names, type NodeTest, wordsOf } from "../nodes.ts";

export interface Form {
  bytes: Uint8Array<ArrayBuffer>;
  text: string;
  /** Which nodes the part has. It is undefined for the whole document. */
  has?: NodeTest;
}

type Part = Pick<CanonicalizeOptions, "include" | "exclude" | "nodes">;
type Exclusion = NonNullable<Part["exclude"]>[number];

export function formOf({ xml, document }: Source, settings: Settings): Form {
  const names = new Names(document);
  const idAttributes = names.readAll(settings.idAttributes);
  const part = partOf(document, settings, names);
  const needsTree = settings.part === "subtrees" || settings.part === "nodes";

  // From the source, an error such as a relative namespace comes with its place.
  const bytes = canonicalize(needsTree ? document : xml, { ...methodOf(settings, names), ...part, idAttributes });
  if (bytes.length > 2 * LARGEST_DOCUMENT) {
    throw new Error(`The canonical form is too large to show: ${sizeOf(bytes)}.`);
  }
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  return { bytes, text, has: testOf(document, part, idAttributes) };
}

function methodOf(settings: Settings, names: Names): CanonicalizeOptions {
  const { algorithm, comments, allowRelativeNamespaces, trimText } = settings;
  if (algorithm === "c14n2") {
    const prefixRewrite = settings.prefixRewrite ? "sequential" : "none";
    return { algorithm, comments, trimText, prefixRewrite, qnameAware: qnameAwareOf(settings, names) };
  }

  const inclusivePrefixes = algorithm === "exc-c14n" ? wordsOf(settings.inclusivePrefixes) : undefined;
  return { algorithm, comments, allowRelativeNamespaces, inclusivePrefixes };
}

/** The list has `element`, `@prefix:attribute` and `element@attribute`. */
function qnameAwareOf({ qnames, xpathElements }: Settings, names: Names): QNameAware {
  const entries = wordsOf(qnames).map((word) => word.split("@"));
  return {
    elements: entries.filter(([, attribute]) => !attribute).map(([element]) => names.read(element)),
    attributes: entries.filter(([element]) => !element).map(([, attribute]) => names.read(attribute)),
    unqualifiedAttributes: entries.filter(([element, attribute]) => element && attribute)
      .map(([element, localName]) => ({ localName, parent: names.read(element) })),
    xpathElements: names.readAll(xpathElements),
  };
}

function partOf(document: XmlDocument, settings: Settings, names: Names): Part {
  const selector = settings.selector.trim();
  if (settings.part !== "document" && !selector) throw new Error("Say which part, or choose the whole document.");

  const selected = (): XmlNode[] => {
    const nodes = select(document, selector, { namespaces: names.namespaces });
    if (nodes.length === 0) {
      throw new Error("The XPath expression selects nothing. A name in a namespace needs a prefix.");
    }
    return nodes;
  };
  if (settings.part === "nodes") return { nodes: selected() };

  const exclusions = wordsOf(settings.exclude).map((word): Exclusion => {
    if (word.startsWith("@")) return { attribute: names.read(word.slice(1)) };
    return word.startsWith("#") ? { id: word.slice(1) } : names.read(word);
  });
  const exclude = exclusions.length > 0 ? exclusions : undefined;
  switch (settings.part) {
    case "document":
      return { exclude };
    case "id":
      return { exclude, include: [{ id: selector.replace(/^#/, "") }] };
    case "name":
      return { exclude, include: names.readAll(selector) };
    case "subtrees":
      return { exclude, include: selected().map(asSubtree) };
  }
}

function asSubtree(node: XmlNode): Selector {
  if (node.type !== "element") {
    throw new Error("The XPath expression must select elements. For more, choose a node-set.");
  }
  return node;
}

function testOf(document: XmlDocument, { include, exclude, nodes }: Part, idAttributes: Name[]): NodeTest | undefined {
  if (nodes) {
    const set = new Set(nodes as XmlNode[]);
    return (node) => set.has(node);
  }
  if (!include && !exclude) return undefined;

  const elements = elementsOf(document);
  const matches = (entry: Exclusion): XmlNode[] => {
    if ("type" in entry) return [entry];
    if ("id" in entry) return [elementWithId(document, entry.id, idAttributes) ?? []].flat();
    if ("localName" in entry) return elements.filter((element) => hasName(element, entry));
    return elements.flatMap(({ attributes }) => attributes.filter((attribute) => hasName(attribute, entry.attribute)));
  };
  const isIncluded = inSubtrees(include?.flatMap(matches) ?? [document]);
  const isExcluded = inSubtrees(exclude?.flatMap(matches) ?? []);
  return (node) => isIncluded(node) && !isExcluded(node);
}
