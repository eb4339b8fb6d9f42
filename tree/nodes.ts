// The classes behind the public interfaces. A node is a handle on its document's tape, made when it is first asked for.
import { charge } from "../base/meter.ts";
import type { RelativeNamespace } from "../parser/tags/namespace-resolver.ts";
import type { Binding } from "../parser/tags/namespaces.ts";
import { COUNT, ELEMENT, INDEX, NODE_SIZE, TAG_SIZE, TEXT } from "./layout.ts";
import { hasName, type Label, type Tape } from "./tape.ts";
import type * as Public from "./types.ts";

export type Parent = DocumentNode | ElementNode;
export type Child = ElementNode | TextNode | CommentNode | InstructionNode;
export type TreeNode = DocumentNode | Child | AttributeNode | NamespaceNode;

/** Deno, Node and Bun all ask a method of this name what `console.log` shows. */
const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");
const SHOWN = ["type", "name", "target", "value", "attributes", "children"];

abstract class BaseNode<Owner = unknown> {
  /** Rises in document order. It is the node's index on the tape, or for a node of a start tag lies just above one. */
  readonly order: number;
  /** It is a field, and so is the tape, so that a test of deep equality compares content, and not only `order`. */
  readonly document: DocumentNode;

  constructor(document: DocumentNode | undefined, order: number) {
    this.document = document ?? this as BaseNode as DocumentNode;
    this.order = order;
  }

  get parent(): Owner {
    const { document, order } = this;
    const owner = Number.isInteger(order) ? document.tape.parentOf(order) : Math.floor(order);
    charge(1);
    return (order > 0 ? document.nodeAt(owner) : undefined) as Owner;
  }

  [INSPECT](): object {
    return this.#members(SHOWN);
  }

  /** The public types leave this out, so that a program can still implement them without it. */
  toJSON(): object {
    return this.#members(["type", "name", "namespace", ...SHOWN]);
  }

  #members(wanted: readonly string[]): object {
    const keys = wanted.filter((key) => key in this);
    if (this instanceof NamespaceNode) keys.push("prefix");
    return Object.fromEntries(keys.map((key) => [key, this[key as keyof this]]));
  }
}

export function isTreeNode(value: unknown): value is TreeNode {
  return value instanceof BaseNode;
}

/** The order of the last descendant of a node, or its own. */
export function lastOrder(node: DocumentNode | Child): number {
  return node.document.tape.lastOf(node.order);
}

abstract class ParentNode<Owner> extends BaseNode<Owner> {
  #children: readonly Child[] | undefined;

  /** The order of its last descendant, or its own. */
  get last(): number {
    return this.document.tape.lastOf(this.order);
  }

  get children(): readonly Child[] {
    const children = this.#children ??= this.#readChildren();
    charge(children.length);
    return children;
  }

  #readChildren(): readonly Child[] {
    const { document, last } = this;
    const children: Child[] = [];
    for (let at = this.order + 1; at <= last; at = document.tape.lastOf(at) + 1) {
      children.push(document.nodeAt(at) as Child);
    }
    return Object.freeze(children);
  }

  get textContent(): string {
    const { document: { tape }, last } = this;
    charge(last - this.order);
    let text = "";
    for (let at = this.order + 1; at <= last; at++) {
      if (tape.kindOf(at) === TEXT) text += tape.valueAt(tape.nodes, at * NODE_SIZE);
    }
    return text;
  }

  /** Whether the node is this one, or lies in its start tag or below it. */
  contains(node: TreeNode): boolean {
    return node.document === this.document && node.order >= this.order && node.order < this.last + 1;
  }
}

export class DocumentNode extends ParentNode<undefined> implements Public.XmlDocument {
  readonly type = "document";
  /** The bytes that were read, by which limits are measured. */
  bytesRead = 0;
  hasDoctype = false;
  relativeNamespace: RelativeNamespace | undefined;
  /** The namespace nodes that XPath has handed out, by the order of their element. */
  readonly namespaces: (readonly NamespaceNode[] | undefined)[] = [];
  readonly tape: Tape;
  readonly #root: number;
  /** The nodes that have been asked for, by order. */
  readonly #handles: (DocumentNode | Child)[] = [this];

  constructor(tape: Tape, root: number) {
    super(undefined, 0);
    this.tape = tape;
    this.#root = root;
  }

  nodeAt(order: number): DocumentNode | Child {
    return this.#handles[order] ??= new CLASS_OF_KIND[this.tape.kindOf(order)](this, order);
  }

  get root(): ElementNode {
    return this.nodeAt(this.#root) as ElementNode;
  }
}

export class ElementNode extends ParentNode<Parent> implements Public.XmlElement {
  readonly type = "element";
  #attributes: readonly AttributeNode[] | undefined;

  get label(): Label {
    const { tape } = this.document;
    return tape.labelAt(tape.tagOf(this.order));
  }
  get declarations(): readonly Binding[] {
    return this.label.declarations;
  }
  get name(): string {
    return this.label.name.text;
  }
  get prefix(): string {
    return this.label.name.prefix;
  }
  get localName(): string {
    return this.label.name.localName;
  }
  get namespace(): string {
    return this.label.binding.uri;
  }

  get attributes(): readonly AttributeNode[] {
    const attributes = this.#attributes ??= this.#readAttributes();
    charge(attributes.length);
    return attributes;
  }

  /** Attributes take the upper half of the gap after their element, and namespace nodes the lower (XPath 1.0, 5). */
  #readAttributes(): readonly AttributeNode[] {
    const { document, document: { tape }, order } = this;
    const tag = tape.tagOf(order);
    const attributes = new Array<AttributeNode>(tape.tags[tag + COUNT]);
    for (let at = tape.lastAttributeOf(tag); at > tag; at -= TAG_SIZE) {
      const index = tape.tags[at + INDEX];
      attributes[index] = new AttributeNode(document, order + 0.5 + index / (2 * attributes.length), at);
    }
    return Object.freeze(attributes);
  }

  getAttribute(localName: string, namespace = ""): string | undefined {
    return this.attributes.find((node) => node.localName === localName && node.namespace === namespace)?.value;
  }

  /** Handles are made only for what is found, since a stranger can send a million other children. */
  elements(localName?: string, namespace?: string): ElementNode[] {
    const { document, document: { tape }, last } = this;
    const found: ElementNode[] = [];
    for (let at = this.order + 1; at <= last; at = tape.lastOf(at) + 1) {
      charge(1);
      if (tape.kindOf(at) !== ELEMENT || !hasName(tape.labelAt(tape.tagOf(at)), localName, namespace)) continue;
      found.push(document.nodeAt(at) as ElementNode);
    }
    return found;
  }
}

/** A part of the name that is left out matches any. */
export function isElementNamed(
  node: TreeNode | undefined,
  localName?: string,
  namespace?: string,
): node is ElementNode {
  return node instanceof ElementNode && hasName(node.label, localName, namespace);
}

abstract class LeafNode<Owner> extends BaseNode<Owner> {
  get value(): string {
    const { tape } = this.document;
    return tape.valueAt(tape.nodes, this.order * NODE_SIZE);
  }
  get textContent(): string {
    return this.value;
  }
}

export class TextNode extends LeafNode<ElementNode> implements Public.XmlText {
  readonly type = "text";
}

export class CommentNode extends LeafNode<Parent> implements Public.XmlComment {
  readonly type = "comment";
}

export class InstructionNode extends LeafNode<Parent> implements Public.XmlProcessingInstruction {
  readonly type = "processing-instruction";

  get target(): string {
    return this.document.tape.targets[this.order];
  }
}

const CLASS_OF_KIND = [ElementNode, TextNode, CommentNode, InstructionNode];

export class AttributeNode extends LeafNode<ElementNode> implements Public.XmlAttribute {
  readonly type = "attribute";
  /** Where it lies among the tape's tags. */
  readonly #place: number;

  constructor(document: DocumentNode, order: number, place: number) {
    super(document, order);
    this.#place = place;
  }

  get label(): Label {
    return this.document.tape.labelAt(this.#place);
  }
  get name(): string {
    return this.label.name.text;
  }
  get prefix(): string {
    return this.label.name.prefix;
  }
  get localName(): string {
    return this.label.name.localName;
  }
  get namespace(): string {
    return this.label.binding.uri;
  }
  override get value(): string {
    const { tape } = this.document;
    return tape.valueAt(tape.tags, this.#place);
  }
}

/** Two objects can stand for one namespace node; they then have the same `order`. */
export class NamespaceNode extends LeafNode<ElementNode> implements Public.XmlNamespace {
  readonly type = "namespace";
  readonly #binding: Binding;

  constructor(document: DocumentNode, order: number, binding: Binding) {
    super(document, order);
    this.#binding = binding;
  }

  get binding(): Binding {
    return this.#binding;
  }
  get prefix(): string {
    return this.#binding.prefix;
  }
  override get value(): string {
    return this.#binding.uri;
  }
}
