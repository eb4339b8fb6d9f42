// A document as one private copy of its UTF-8 and two arrays of integers. The document has the order 0.
import { Bytes } from "../base/bytes.ts";
import type { Binding } from "../parser/tags/namespaces.ts";
import type { QName } from "../parser/tags/qname.ts";

// Each record starts with a head: flags in the low bits, and above them the parent of a node or the label of a name.
export const FLAG_BITS = 5;

/** The two lowest bits of a node's head are its kind. The document counts as an element. */
export const KIND = 3;
export const ELEMENT = 0;
export const TEXT = 1;
export const COMMENT = 2;
export const INSTRUCTION = 3;

/** The value differs from the source, or comes from the DTD, and lies in the side buffer. */
export const IN_SIDE = 4;
/**
 * The span is its own canonical form. An element has this flag if that holds for all of it, by every method, wherever
 * its parent is written too.
 */
export const VERBATIM = 8;
/** An attribute that the DTD gives the type ID. */
export const DECLARED_ID = 16;
/** An element whose start tag, or end tag, the source spells as the canonical form does. */
export const VERBATIM_START = 4;
export const VERBATIM_END = 16;

// Every record but that of an element has a span after its head.
export const START = 1;
export const END = 2;

/** A node is a head and a span. For an element it is a head, its last descendant, and the place of its tag. */
export const NODE_SIZE = 3;
export const LAST = 1;
export const TAG = 2;

/**
 * A tag is a head, the span of the whole element and the number of its attributes. The span of an element from an entity
 * is empty. The attributes follow in canonical order, each a head, a span and the place at which it was written.
 */
export const TAG_SIZE = 4;
export const COUNT = 3;
export const INDEX = 3;

/** What many tags or attributes share. */
export interface Label {
  readonly name: QName;
  readonly binding: Binding;
  readonly declarations: readonly Binding[];
}

export class Tape {
  source: Bytes = new Bytes();
  side: Bytes = new Bytes();
  /** All nodes but attributes and namespaces, in document order. */
  nodes: Uint32Array;
  tags: Uint32Array;
  readonly labels: Label[] = [];
  /** The targets of processing instructions, by order. */
  readonly targets: string[] = [];
  /** The bindings in scope on elements, by order, once they have been asked for. */
  readonly scopes: (readonly Binding[] | undefined)[] = [];
  /** Whether the source was given in another encoding than UTF-8. */
  isTranscoded = false;

  constructor(words: number) {
    this.nodes = new Uint32Array(words);
    this.tags = new Uint32Array(words);
  }

  kindOf(order: number): number {
    return this.nodes[order * NODE_SIZE] & KIND;
  }

  parentOf(order: number): number {
    return this.nodes[order * NODE_SIZE] >>> FLAG_BITS;
  }

  /** The order of a node's last descendant, or its own. */
  lastOf(order: number): number {
    return this.kindOf(order) === ELEMENT ? this.nodes[order * NODE_SIZE + LAST] : order;
  }

  /** Where the tag of an element lies in `tags`. */
  tagOf(order: number): number {
    return this.nodes[order * NODE_SIZE + TAG];
  }

  /** Where the last attribute of a tag lies, or the tag itself if it has none. */
  lastAttributeOf(tag: number): number {
    return tag + this.tags[tag + COUNT] * TAG_SIZE;
  }

  /** The label of a tag or attribute. */
  labelAt(place: number): Label {
    return this.labels[this.tags[place] >>> FLAG_BITS];
  }

  bytesOf(head: number): Bytes {
    return head & IN_SIDE ? this.side : this.source;
  }

  /** The value of a record in `nodes` or `tags`. */
  valueAt(records: Uint32Array, place: number): string {
    return this.bytesOf(records[place]).decode(records[place + START], records[place + END]);
  }
}

/** A part of the name that is left out matches any. */
export function hasName({ name, binding }: Label, localName?: string, namespace?: string): boolean {
  return (localName === undefined || name.localName === localName) &&
    (namespace === undefined || binding.uri === namespace);
}
