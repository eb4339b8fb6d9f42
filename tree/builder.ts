import { Budget } from "../base/budget.ts";
import { Bytes } from "../base/bytes.ts";
import { DEFAULT_LIMITS, withDefaults } from "../base/limits.ts";
import type { Handler } from "../parser/events.ts";
import type { ParseOptions } from "../parser/options.ts";
import { Parser } from "../parser/parser.ts";
import type { QName } from "../parser/tags/qname.ts";
import type { StartTag } from "../parser/tags/start-tag.ts";
import {
  AttributeNode,
  type Child,
  CommentNode,
  DocumentNode,
  ElementNode,
  InstructionNode,
  type Parent,
  TextNode,
} from "./nodes.ts";

/** About the memory that a node takes. */
const NODE_BYTES = 128;

/** Builds a tree from events. */
export class TreeBuilder implements Handler {
  readonly document: DocumentNode = new DocumentNode();
  /** The innermost open element, or the document. */
  protected current: Parent = this.document;
  /** The text node that the next piece of text extends. */
  #openText: TextNode | undefined;
  #budget!: Budget;
  #attributeCount = 0;
  #source: Uint8Array | undefined;

  build(source: string | Uint8Array, options: ParseOptions): DocumentNode {
    const document = this.document, budget = this.#budget = new Budget(withDefaults(DEFAULT_LIMITS, options.limits));
    const parser = new Parser(this, options, { comments: true, refuseRelativeNamespaces: false }, budget);
    if (typeof source !== "string") this.#source = source;
    document.store.reserve(source.length);
    parser.parse(source);
    document.bytesRead = budget.bytesRead;
    document.hasDoctype = parser.hasDoctype;
    document.relativeNamespace = parser.relativeNamespace;
    return document;
  }

  startElement(tag: StartTag): void {
    const document = this.document, element = new ElementNode(document, this.current, tag.name, tag.binding);
    element.declarations = tag.declarations;
    if (tag.count > 0) element.attributeNodes = this.#attributes(element, tag);
    if (tag.source.data.buffer === this.#source?.buffer) {
      const shift = tag.source.data.byteOffset - this.#source.byteOffset;
      element.offsets = { before: shift + tag.start, firstIn: shift + tag.end + 1, lastIn: shift, after: shift };
    }
    if (this.current === document) document.root = element;
    this.#attributeCount += tag.count;
    this.#add(this.current = element);
  }

  #attributes(element: ElementNode, tag: StartTag): AttributeNode[] {
    const nodes = new Array<AttributeNode>(tag.count);
    for (let i = 0; i < tag.count; i++) {
      const { name, binding, source, start, end, index, declaredId } = tag.attributes[i];
      const at = this.#store(source, start, end);
      const node = nodes[index] = new AttributeNode(element, at, at + end - start, name, binding);
      node.index = index;
      node.declaredId = declaredId;
    }
    return nodes;
  }

  endElement(_name: QName, _source: Bytes, start: number, end: number): void {
    const { offsets } = this.current as ElementNode;
    if (offsets) Object.assign(offsets, { lastIn: offsets.lastIn + start, after: offsets.after + end });
    this.current.last = this.document.nodes.length - 1;
    this.current = this.current.parent!;
    this.#openText = undefined;
  }

  text(source: Bytes, start: number, end: number, plain: boolean): void {
    const at = this.#store(source, start, end);
    if (!this.#openText) this.document.nodes.push(this.#openText = new TextNode(this.current as ElementNode, at, at));
    this.#openText.end += end - start;
    if (!plain) this.#openText.plain = false;
  }

  comment(source: Bytes, start: number, end: number): void {
    const at = this.#store(source, start, end);
    this.#add(new CommentNode(this.current, at, at + end - start));
  }

  instruction(target: string, source: Bytes, start: number, end: number): void {
    const at = this.#store(source, start, end), node = new InstructionNode(this.current, at, at + end - start);
    node.target = target;
    this.#add(node);
  }

  endDocument(): void {
    const document = this.document, { data, length } = document.store;
    document.last = document.nodes.length - 1;
    if (length < data.length / 2) document.store = new Bytes(data.slice(0, length));
  }

  #add(node: Exclude<Child, TextNode>): void {
    const count = this.document.nodes.push(node) + this.#attributeCount;
    this.#budget.hold(count * NODE_BYTES, "the nodes of its tree");
    this.#openText = undefined;
  }

  /** Copies a span into the document's store, and returns where it starts there. */
  #store(source: Bytes, start: number, end: number): number {
    const store = this.document.store, at = store.length;
    store.pushSpan(source, start, end);
    return at;
  }
}
