import type { ParseOptions } from "../parser/options.ts";
import type { XmlAttribute, XmlElement, XmlNode } from "../tree/types.ts";
import type { AlgorithmName, AlgorithmUri } from "./algorithms.ts";

/** The name of an element or attribute, whatever its prefix. */
export interface Name {
  /** The name without a prefix. */
  localName: string;
  /** The namespace URI. Left out, it matches any namespace. "" matches names that are in no namespace. */
  namespace?: string;
}

/**
 * Picks elements: the one with an ID, all with a name, or one of a tree. An ID is an attribute of type ID in the DTD,
 * or `xml:id`, `Id`, `ID`, `id`, `wsu:Id`, `AssertionID`, `ResponseID` or `RequestID`.
 */
export type Selector = { id: string } | Name | XmlElement;

/** The places where C14N 2.0 takes content for a name with a prefix, and so keeps that prefix declared. */
export interface QNameAware {
  /** Elements whose text is a QName. */
  elements?: readonly Name[];
  /** Elements whose text is an XPath expression. */
  xpathElements?: readonly Name[];
  /** Attributes with a prefix whose value is a QName, such as `xsi:type`. */
  attributes?: readonly Name[];
  /** Attributes without a prefix whose value is a QName, on elements of one name. */
  unqualifiedAttributes?: readonly { localName: string; parent: Name }[];
}

/**
 * Which canonical form is made, and of what part of the document. `CanonicalizeOptions<string>` is the type of options
 * whose `algorithm` is known only at run time.
 */
export interface CanonicalizeOptions<Algorithm extends string = AlgorithmName | AlgorithmUri> extends ParseOptions {
  /** The method, by its short name or its W3C URI. The default is `"c14n"`, which is C14N 1.0. */
  algorithm?: Algorithm;
  /** Whether comments are kept. The default is false, unless the algorithm's URI ends in `WithComments`. */
  comments?: boolean;
  /** For Exclusive: prefixes that follow C14N 1.0, as an array or a PrefixList. `#default` is the default namespace. */
  inclusivePrefixes?: readonly string[] | string;
  /** For 2.0: removes white space at both ends of each text, outside `xml:space="preserve"`. The default is false. */
  trimText?: boolean;
  /** For 2.0: `"sequential"` renames the prefixes to n0, n1 and so on. The default is `"none"`. */
  prefixRewrite?: "none" | "sequential";
  /** For 2.0: where content holds prefixes. */
  qnameAware?: QNameAware;
  /** Only these subtrees, in their ancestors' context and in document order. Each selector must match. */
  include?: readonly Selector[];
  /** Subtrees and attributes to leave out. Nothing below an excluded element is included again. */
  exclude?: readonly (Selector | { attribute: Name } | XmlAttribute)[];
  /** Further attributes that are IDs, for the selectors `{ id }`. */
  idAttributes?: readonly Name[];
  /** Any node-set, as its nodes or as a test. It does not go with 2.0, `include` or `exclude`. */
  nodes?: Iterable<XmlNode> | ((node: XmlNode) => boolean);
  /** Accepts relative namespace URIs, on which C14N 1.0, 1.1 and Exclusive must otherwise fail. */
  allowRelativeNamespaces?: boolean;
}
