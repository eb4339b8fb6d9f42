// A document as one private copy of its UTF-8 and two arrays of integers. The document has the order 0.
import { Bytes } from "../base/bytes.ts";
import { charge } from "../base/meter.ts";
import type { Binding } from "../parser/tags/namespaces.ts";
import type { QName } from "../parser/tags/qname.ts";
import { COUNT, ELEMENT, END, FLAG_BITS, IN_SIDE, KIND, LAST, NODE_SIZE, START, TAG, TAG_SIZE } from "./layout.ts";

/** A start tag, an attribute or a label. */
export interface Named {
  readonly name: QName;
  readonly binding: Binding;
}

/** What many tags or attributes share. */
export interface Label extends Named {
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

  constructor(nodes: Uint32Array, tags: Uint32Array) {
    this.nodes = nodes;
    this.tags = tags;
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
    charge(records[place + END] - records[place + START]);
    return this.bytesOf(records[place]).decode(records[place + START], records[place + END]);
  }
}

/** A part of the name that is left out matches any. */
export function hasName({ name, binding }: Named, localName?: string, namespace?: string): boolean {
  return (localName === undefined || name.localName === localName) &&
    (namespace === undefined || binding.uri === namespace);
}
