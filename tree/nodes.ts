// The classes behind the public interfaces. A document keeps its nodes in one array and all their text in one buffer;
// strings, lists of children and namespace nodes are made when they are asked for.
import { Bytes } from "../base/bytes.ts";
import type { RelativeNamespace } from "../parser/tags/namespace-resolver.ts";
import { type Binding, NO_BINDINGS } from "../parser/tags/namespaces.ts";
import type { QName } from "../parser/tags/qname.ts";
import type * as Public from "./types.ts";

export type Parent = DocumentNode | ElementNode;
export type Child = ElementNode | TextNode | CommentNode | InstructionNode;
export type TreeNode = DocumentNode | Child | AttributeNode | NamespaceNode;

const NO_ATTRIBUTES: readonly AttributeNode[] = [];

abstract class BaseNode {
  abstract readonly document: DocumentNode;
  /** Rises in document order. It is the index in `document.nodes`, or for a node of a start tag lies just above one. */
  abstract readonly order: number;
}

export function isTreeNode(value: unknown): value is TreeNode {
  return value instanceof BaseNode;
}

/** The order of the last descendant of a node, or its own. */
export function lastOrder(node: DocumentNode | Child): number {
  return node instanceof ParentNode ? node.last : node.order;
}

abstract class ParentNode extends BaseNode {
  /** The order of its last descendant, or its own. */
  last = 0;
  #children: readonly Child[] | undefined;

  get children(): readonly Child[] {
    if (this.#children) return this.#children;
    const nodes = this.document.nodes, children: Child[] = [];
    for (let at = this.order + 1; at <= this.last; at = lastOrder(nodes[at]) + 1) children.push(nodes[at] as Child);
    return this.#children = Object.freeze(children);
  }

  get textContent(): string {
    const nodes = this.document.nodes;
    let text = "";
    for (let at = this.order + 1; at <= this.last; at++) {
      const node = nodes[at];
      if (node instanceof TextNode) text += node.value;
    }
    return text;
  }

  /** Whether the node is this one, or lies in its start tag or below it. */
  contains(node: TreeNode): boolean {
    return node.document === this.document && node.order >= this.order && node.order < this.last + 1;
  }
}

export class DocumentNode extends ParentNode implements Public.XmlDocument {
  /** This node, and all the others but attributes and namespaces, in document order. */
  readonly nodes: (DocumentNode | Child)[] = [this];
  /** The UTF-8 of every value. */
  store: Bytes = new Bytes();
  /** The bytes that were read, by which limits are measured. */
  bytesRead = 0;
  hasDoctype = false;
  relativeNamespace: RelativeNamespace | undefined;
  root!: ElementNode;

  nodeAt(order: number): DocumentNode | Child {
    return this.nodes[order];
  }

  get type(): "document" {
    return "document";
  }
  get document(): DocumentNode {
    return this;
  }
  get parent(): undefined {
    return undefined;
  }
  get order(): number {
    return 0;
  }
}

export class ElementNode extends ParentNode implements Public.XmlElement {
  readonly document: DocumentNode;
  readonly parent: Parent;
  readonly order: number = 0;
  readonly qname: QName;
  readonly binding: Binding;
  attributeNodes: readonly AttributeNode[] = NO_ATTRIBUTES;
  declarations: readonly Binding[] = NO_BINDINGS;
  /** The bindings in scope and their nodes, once they have been asked for. */
  inScope: readonly Binding[] | undefined;
  namespaces: readonly NamespaceNode[] | undefined;
  offsets: Record<"before" | "firstIn" | "lastIn" | "after", number> | undefined;

  constructor(document: DocumentNode, parent: Parent, qname: QName, binding: Binding) {
    super();
    this.document = document;
    this.parent = parent;
    this.order = document.nodes.length;
    this.qname = qname;
    this.binding = binding;
  }

  get type(): "element" {
    return "element";
  }
  get name(): string {
    return this.qname.text;
  }
  get prefix(): string {
    return this.qname.prefix;
  }
  get localName(): string {
    return this.qname.localName;
  }
  get namespace(): string {
    return this.binding.uri;
  }
  get attributes(): readonly AttributeNode[] {
    return Object.freeze(this.attributeNodes);
  }

  getAttribute(localName: string, namespace = ""): string | undefined {
    return this.attributeNodes.find((node) => node.localName === localName && node.namespace === namespace)?.value;
  }

  elements(localName?: string, namespace?: string): ElementNode[] {
    return this.children.filter((child) => isElementNamed(child, localName, namespace));
  }
}

/** A part of the name that is left out matches any. */
export function isElementNamed(
  node: TreeNode | undefined,
  localName?: string,
  namespace?: string,
): node is ElementNode {
  return node instanceof ElementNode &&
    (localName === undefined || node.localName === localName) &&
    (namespace === undefined || node.namespace === namespace);
}

/** A node whose value is a span of the document's store. */
abstract class ValueNode<Owner extends Parent> extends BaseNode {
  readonly parent: Owner;
  readonly start: number = 0;
  end = 0;

  constructor(parent: Owner, start: number, end: number) {
    super();
    this.parent = parent;
    this.start = start;
    this.end = end;
  }

  get document(): DocumentNode {
    return this.parent.document;
  }
  get value(): string {
    return this.document.store.decode(this.start, this.end);
  }
  get textContent(): string {
    return this.value;
  }
}

export class TextNode extends ValueNode<ElementNode> implements Public.XmlText {
  readonly order: number = this.document.nodes.length;
  /** Whether it has nothing that the canonical form escapes. */
  plain = true;

  get type(): "text" {
    return "text";
  }
}

export class CommentNode extends ValueNode<Parent> implements Public.XmlComment {
  readonly order: number = this.document.nodes.length;

  get type(): "comment" {
    return "comment";
  }
}

export class InstructionNode extends ValueNode<Parent> implements Public.XmlProcessingInstruction {
  readonly order: number = this.document.nodes.length;
  target = "";

  get type(): "processing-instruction" {
    return "processing-instruction";
  }
}

export class AttributeNode extends ValueNode<ElementNode> implements Public.XmlAttribute {
  readonly qname: QName;
  readonly binding: Binding;
  /** Its place in `parent.attributes`. */
  index = 0;
  declaredId = false;

  constructor(parent: ElementNode, start: number, end: number, qname: QName, binding: Binding) {
    super(parent, start, end);
    this.qname = qname;
    this.binding = binding;
  }

  get type(): "attribute" {
    return "attribute";
  }
  /** Attributes take the upper half of the gap after their element, and namespace nodes the lower (XPath 1.0, 5). */
  get order(): number {
    return this.parent.order + 0.5 + this.index / (2 * this.parent.attributeNodes.length);
  }
  get name(): string {
    return this.qname.text;
  }
  get prefix(): string {
    return this.qname.prefix;
  }
  get localName(): string {
    return this.qname.localName;
  }
  get namespace(): string {
    return this.binding.uri;
  }
}

export class NamespaceNode extends BaseNode implements Public.XmlNamespace {
  readonly parent: ElementNode;
  /** Its place in `parent.inScope`. Two objects can stand for one node; they then have the same `order`. */
  readonly index: number = 0;

  constructor(parent: ElementNode, index: number) {
    super();
    this.parent = parent;
    this.index = index;
  }

  get binding(): Binding {
    return this.parent.inScope![this.index];
  }
  get type(): "namespace" {
    return "namespace";
  }
  get document(): DocumentNode {
    return this.parent.document;
  }
  get order(): number {
    return this.parent.order + (this.index + 1) / (2 * this.parent.inScope!.length + 2);
  }
  get prefix(): string {
    return this.binding.prefix;
  }
  get value(): string {
    return this.binding.uri;
  }
  get textContent(): string {
    return this.binding.uri;
  }
}
