// The read-only tree, which follows the data model of XPath 1.0, section 5.

/**
 * Any node of a tree. Its `type` tells which kind. `JSON.stringify` gives a node's type, name, namespace, value,
 * attributes and children.
 */
export type XmlNode = XmlDocument | XmlChild | XmlAttribute | XmlNamespace;

/** A node that can stand among the children of an element. */
export type XmlChild = XmlElement | XmlText | XmlComment | XmlProcessingInstruction;

/** The root node of a parsed document. */
export interface XmlDocument {
  /** The kind of node. */
  readonly type: "document";
  /** A document has no parent. */
  readonly parent: undefined;
  /** The document element. */
  readonly root: XmlElement;
  /** The document element, with the comments and processing instructions around it. */
  readonly children: readonly XmlChild[];
  /** All the text of the document. */
  readonly textContent: string;
}

/** The name of an element or attribute. */
export interface XmlNamed {
  /** The name as it is written, with its prefix. */
  readonly name: string;
  /** The prefix, or "". */
  readonly prefix: string;
  /** The name without its prefix. */
  readonly localName: string;
  /** The namespace URI, or "" for none. */
  readonly namespace: string;
}

/** An element. */
export interface XmlElement extends XmlNamed {
  /** The kind of node. */
  readonly type: "element";
  /** The element or document that holds it. */
  readonly parent: XmlElement | XmlDocument;
  /** The attributes as they are written, then the defaults. Namespace declarations are not among them. */
  readonly attributes: readonly XmlAttribute[];
  /** The child nodes. Adjacent text, CDATA sections and references make one text node. */
  readonly children: readonly XmlChild[];
  /** All the text below the element, joined across comments and child elements. */
  readonly textContent: string;
  /** The value of an attribute. Without a namespace, it finds the attribute that has no prefix. */
  getAttribute(localName: string, namespace?: string): string | undefined;
  /**
   * The child elements, or those with this local name. A local name has no prefix: `elements("Issuer")` finds
   * `<saml:Issuer>`, and `elements("saml:Issuer")` finds nothing. A namespace that is left out matches any.
   */
  elements(localName?: string, namespace?: string): XmlElement[];
}

/** An attribute. */
export interface XmlAttribute extends XmlNamed {
  /** The kind of node. */
  readonly type: "attribute";
  /** The element that carries it. */
  readonly parent: XmlElement;
  /** The normalized value. */
  readonly value: string;
  /** The same as `value`. */
  readonly textContent: string;
}

/** A namespace that is in scope on an element. XPath's namespace axis yields these. */
export interface XmlNamespace {
  /** The kind of node. */
  readonly type: "namespace";
  /** The element on which it is in scope. */
  readonly parent: XmlElement;
  /** The prefix, or "" for the default namespace. */
  readonly prefix: string;
  /** The namespace URI. */
  readonly value: string;
  /** The same as `value`. */
  readonly textContent: string;
}

/** A run of text. */
export interface XmlText {
  /** The kind of node. */
  readonly type: "text";
  /** The element that holds it. */
  readonly parent: XmlElement;
  /** The characters. */
  readonly value: string;
  /** The same as `value`. */
  readonly textContent: string;
}

/** A comment. */
export interface XmlComment {
  /** The kind of node. */
  readonly type: "comment";
  /** The element or document that holds it. */
  readonly parent: XmlElement | XmlDocument;
  /** The characters between `<!--` and `-->`. */
  readonly value: string;
  /** The same as `value`. */
  readonly textContent: string;
}

/** A processing instruction. */
export interface XmlProcessingInstruction {
  /** The kind of node. */
  readonly type: "processing-instruction";
  /** The element or document that holds it. */
  readonly parent: XmlElement | XmlDocument;
  /** The name after `<?`. */
  readonly target: string;
  /** What follows the target and its white space. */
  readonly value: string;
  /** The same as `value`. */
  readonly textContent: string;
}
