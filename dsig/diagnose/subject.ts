import { unlessRefused } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { decodeUtf8 } from "../../base/utf8.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import type { DocumentNode, ElementNode, Parent } from "../../tree/nodes.ts";
import type { Reference } from "../syntax/reference.ts";
import { Layout } from "./forms/layout.ts";
import { type Part, type Place, signatureAt } from "./parts.ts";
import type { Workbench } from "./workbench.ts";

/** A part of a signature, with the bytes that it has in one version of the document. */
export class Subject {
  readonly bench: Workbench;
  readonly part: Part;
  readonly place: Place;
  readonly bytes: Octets;
  #form: string | undefined;
  #layout: Layout | undefined;
  #parsed: { tree: DocumentNode | undefined } | undefined;

  constructor(bench: Workbench, part: Part, place: Place, bytes: Octets) {
    this.bench = bench;
    this.part = part;
    this.place = place;
    this.bytes = bytes;
  }

  get reference(): Reference | undefined {
    return this.part.reference;
  }

  get method(): CanonicalizeOptions | undefined {
    return this.part.method;
  }

  get isInclusive(): boolean {
    return this.method?.algorithm === "c14n" || this.method?.algorithm === "c14n11";
  }

  /** The prefixes of its PrefixList. The default namespace has "". */
  get listedPrefixes(): string[] {
    return Array.from(this.method?.inclusivePrefixes ?? [], (entry) => entry === "#default" ? "" : entry);
  }

  get signature(): ElementNode {
    return signatureAt(this.place);
  }

  get top(): Parent | undefined {
    return this.part.topAt(this.place);
  }

  /** Its bytes as text. */
  get form(): string {
    return this.#form ??= decodeUtf8(this.bytes);
  }

  /** Its bytes as a document of their own, if they are one. */
  get tree(): DocumentNode | undefined {
    if (!this.#parsed) {
      this.bench.effort.spend(this.bytes.length, 1);
      this.#parsed = { tree: unlessRefused(() => this.bench.policy.parse(this.bytes)) };
    }
    return this.#parsed.tree;
  }

  /** The gaps between the tags of its bytes, which must be a canonical form. */
  get layout(): Layout {
    const { bytes, bench, top, signature } = this;
    return this.#layout ??= new Layout(bytes, bench.effort, top !== undefined && signature.contains(top));
  }

  /** The same part in another version of the document. */
  async at(place: Place): Promise<Subject> {
    return new Subject(this.bench, this.part, place, await this.part.bytesAt(place));
  }

  /** The same part in the same place, with a change to its bytes. */
  having(bytes: Octets): Subject {
    return new Subject(this.bench, this.part, this.place, bytes);
  }
}

/** The root has the depth 0, and so has the document. */
export function depthOf(node: Parent): number {
  let depth = 0;
  for (let above = node.parent; above?.type === "element"; above = above.parent) depth++;
  return depth;
}
