import { Budget } from "../base/budget.ts";
import { Bytes } from "../base/bytes.ts";
import { DEFAULT_LIMITS, tooLarge, withDefaults } from "../base/limits.ts";
import type { Handler } from "../parser/events.ts";
import type { ParseOptions } from "../parser/options.ts";
import { Parser } from "../parser/parser.ts";
import type { Scanner } from "../parser/scanning/scanner.ts";
import { type Binding, NO_BINDINGS, NO_NAMESPACE, XML_BINDING } from "../parser/tags/namespaces.ts";
import type { QName } from "../parser/tags/qname.ts";
import type { StartTag } from "../parser/tags/start-tag.ts";
import {
  COMMENT,
  COUNT,
  DECLARED_ID,
  ELEMENT,
  END,
  FLAG_BITS,
  IN_SIDE,
  INDEX,
  INSTRUCTION,
  LAST,
  NODE_SIZE,
  START,
  TAG_SIZE,
  TEXT,
  VERBATIM,
  VERBATIM_END,
  VERBATIM_START,
} from "./layout.ts";
import { DocumentNode } from "./nodes.ts";
import { Tape } from "./tape.ts";

/** About the memory that a record takes, with its share of a node that has been asked for. */
const RECORD_BYTES = 64;
/** Up to this length, an array has fewer records than a head can number. */
const MOST_WORDS = 3 << 27;
const MOST_BYTES = 2 ** 32 - 1;
/** The most words that are kept for the next call, in each array. */
const LARGEST_SCRATCH = 1 << 20;

/**
 * The arrays on which the last tape was written. Its size is known only at the end, and fresh memory is dear, so a tape
 * gets exact copies. They are undefined while a call uses them, since a callback of that call may start another.
 */
let scratch: [nodes: Uint32Array, tags: Uint32Array] | undefined;

/** Records the events of one parse on a tape. */
export class TreeBuilder implements Handler {
  #tape!: Tape;
  #budget!: Budget;
  /** The scanner of the document itself, whose bytes the tape keeps. */
  #scanner!: Scanner;
  #nodeCount = 1;
  #tagsEnd = 0;
  /** The innermost open element, or the document. */
  #current = 0;
  #root = 0;
  /** Whether the last node is a text that the next piece extends. */
  #inText = false;
  /** Where the next event starts if nothing is dropped before it. */
  #expected = 0;
  /** The open elements up to this order hold something that is not canonical as it stands. */
  #spoiled = 0;

  /** The tree keeps a copy of the bytes, unless they are its own because nothing will change them. */
  build(source: string | Uint8Array, options: ParseOptions, isOwn?: boolean): DocumentNode {
    const budget = this.#budget = new Budget(withDefaults(DEFAULT_LIMITS, options.limits));
    const parser = new Parser(this, options, { comments: true, refuseRelativeNamespaces: false }, budget);
    const tape = this.#tape = new Tape(...scratch ?? [new Uint32Array(), new Uint32Array()]);
    const copy = typeof source === "string" || isOwn ? source : new Uint8Array(source);

    scratch = undefined;
    this.#scanner = parser.input.scanner;
    parser.parse(copy);
    tape.isTranscoded = typeof copy !== "string" && copy.buffer !== tape.source.data.buffer;

    const document = new DocumentNode(tape, this.#root);
    document.bytesRead = budget.bytesRead;
    document.hasDoctype = parser.hasDoctype;
    document.relativeNamespace = parser.relativeNamespace;
    return document;
  }

  startElement(tag: StartTag): void {
    const tape = this.#tape;
    const { count, binding, declarations } = tag;
    const inSource = this.#advance(tag.source, tag.start, tag.end + 1);
    const isVerbatim = inSource && tag.verbatim;
    const parent = this.#current;
    let at = this.#tagsEnd;

    this.#tagsEnd += TAG_SIZE * (1 + count);
    if (this.#tagsEnd > tape.tags.length) tape.tags = this.#grown(tape.tags, this.#tagsEnd);
    const order = this.#current = this.#add(isVerbatim ? ELEMENT | VERBATIM_START : ELEMENT, 0, at);
    this.#root ||= order;

    const tags = tape.tags;
    tags[at] = this.#headFor(tag.name, binding, declarations);
    tags[at + START] = tags[at + END] = inSource ? tag.start : 0;
    tags[at + COUNT] = count;

    // No method declares anything on an element that uses only the binding of its parent's name.
    if (!isVerbatim || binding !== tape.labelAt(tape.tagOf(parent)).binding) this.#spoiled = order;

    for (let i = 0; i < count; i++) {
      const attribute = tag.attributes[i];
      const { source, start, end, binding: used } = attribute;
      const inSide = source !== this.#scanner.source;
      const first = inSide ? this.#putAside(source, start, end) : start;
      const flags = (inSide ? IN_SIDE : attribute.verbatim ? VERBATIM : 0) | (attribute.declaredId ? DECLARED_ID : 0);

      tags[at += TAG_SIZE] = this.#headFor(attribute.name, used, NO_BINDINGS) | flags;
      tags[at + START] = first;
      tags[at + END] = first + end - start;
      tags[at + INDEX] = attribute.index;
      if (used !== NO_NAMESPACE && used !== XML_BINDING && used !== binding) this.#spoiled = order;
    }
  }

  endElement(name: QName, source: Bytes, start: number, end: number): void {
    const tape = this.#tape;
    const order = this.#current;
    const at = order * NODE_SIZE;
    const inSource = this.#advance(source, start, end);

    if (inSource) tape.tags[tape.tagOf(order) + END] = end;
    if (!inSource || end - start !== name.bytes.length + "</>".length) this.#spoiled = this.#nodeCount - 1;
    else tape.nodes[at] |= this.#spoiled < order ? VERBATIM_END | VERBATIM : VERBATIM_END;
    tape.nodes[at + LAST] = this.#nodeCount - 1;

    this.#current = tape.parentOf(order);
    this.#inText = false;
  }

  text(source: Bytes, start: number, end: number, plain: boolean): void {
    this.#advance(source, start, end);
    if (!plain) this.#spoiled = this.#nodeCount - 1;

    if (this.#inText) this.#extendText(source, start, end, plain);
    else this.#addLeaf(plain ? TEXT | VERBATIM : TEXT, source, start, end);
    this.#inText = true;
  }

  /** A text of several pieces is joined in the side buffer. */
  #extendText(source: Bytes, start: number, end: number, plain: boolean): void {
    const { nodes, side } = this.#tape;
    const at = (this.#nodeCount - 1) * NODE_SIZE;

    if (!(nodes[at] & IN_SIDE)) {
      nodes[at + START] = this.#putAside(this.#scanner.source, nodes[at + START], nodes[at + END]);
    }
    side.pushSpan(source, start, end);
    nodes[at] = (plain ? nodes[at] : nodes[at] & ~VERBATIM) | IN_SIDE;
    nodes[at + END] = side.length;
  }

  comment(source: Bytes, start: number, end: number): void {
    this.#addLeaf(COMMENT, source, start, end);
  }

  instruction(target: string, source: Bytes, start: number, end: number): void {
    this.#tape.targets[this.#addLeaf(INSTRUCTION, source, start, end)] = target;
  }

  endDocument(): void {
    const tape = this.#tape;
    const { nodes, tags, side } = tape;

    tape.source = this.#scanner.source;
    const bytes = Math.max(tape.source.length, side.length);
    if (bytes > MOST_BYTES) throw tooLarge("a tree", bytes);

    nodes[LAST] = this.#nodeCount - 1;
    tape.nodes = nodes.slice(0, this.#nodeCount * NODE_SIZE);
    tape.tags = tags.slice(0, this.#tagsEnd);
    if (side.length > 0) tape.side = new Bytes(side.data.slice(0, side.length));
    if (Math.max(nodes.length, tags.length) <= LARGEST_SCRATCH) scratch = [nodes, tags];
  }

  /** Notes whether a span continues the one before it, and returns whether it lies in the document's own bytes. */
  #advance(source: Bytes, start: number, end: number): boolean {
    const inSource = source === this.#scanner.source;
    if (!inSource || start !== this.#expected) this.#spoiled = this.#nodeCount - 1;
    this.#expected = end;
    return inSource;
  }

  #addLeaf(flags: number, source: Bytes, start: number, end: number): number {
    if (source === this.#scanner.source) return this.#add(flags, start, end);
    return this.#add(flags | IN_SIDE, this.#putAside(source, start, end), this.#tape.side.length);
  }

  /** Adds a node to the present element, and returns its order. */
  #add(flags: number, first: number, second: number): number {
    const tape = this.#tape;
    const at = this.#nodeCount * NODE_SIZE;
    if (at + NODE_SIZE > tape.nodes.length) tape.nodes = this.#grown(tape.nodes, at + NODE_SIZE);

    const nodes = tape.nodes;
    nodes[at] = this.#current << FLAG_BITS | flags;
    nodes[at + START] = first;
    nodes[at + END] = second;

    this.#inText = false;
    this.#budget.hold(
      this.#nodeCount * RECORD_BYTES + this.#tagsEnd * (RECORD_BYTES / TAG_SIZE),
      "the nodes of its tree",
    );
    return this.#nodeCount++;
  }

  /** Copies a span into the side buffer, and returns where it starts there. */
  #putAside(source: Bytes, start: number, end: number): number {
    const side = this.#tape.side;
    side.pushSpan(source, start, end);
    return side.length - (end - start);
  }

  /** A name remembers the label that it had last, which is nearly always the right one again. */
  #headFor(name: QName, binding: Binding, declarations: readonly Binding[]): number {
    const labels = this.#tape.labels;
    const last = labels[name.label];
    if (last?.name !== name || last.binding !== binding || last.declarations !== declarations) {
      name.label = labels.push({ name, binding, declarations }) - 1;
    }
    return name.label << FLAG_BITS;
  }

  /** A word for four bytes of the source is nearly always enough, and pages that are never written cost nothing. */
  #grown(words: Uint32Array, needed: number): Uint32Array {
    if (needed > MOST_WORDS) throw tooLarge("a tree", needed);
    const larger = new Uint32Array(Math.min(Math.max(2 * needed, this.#scanner.end >>> 2), MOST_WORDS));
    larger.set(words);
    return larger;
  }
}
