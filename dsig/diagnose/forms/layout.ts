import { Bytes } from "../../../base/bytes.ts";
import type { Octets } from "../../../base/octets.ts";
import { decodeUtf8 } from "../../../base/utf8.ts";
import { type Effort, NODE_COST } from "../effort.ts";
import { type Content, type Gap, gapsOf, localNameAt } from "./gaps.ts";

/** Indenting a very deep document would swell it beyond reason. */
const MOST_GROWTH = 12;
/** Text up to this length is white space that comes again, and is encoded once. */
const LONGEST_KEPT = 256;
/** In the bytes of the budget: finding the gaps for each byte, and writing for each gap. */
const SCAN_COST = 4;
const GAP_COST = 8;

/** Gives the new text of a gap, or undefined if it stays. */
export type Rule = (gap: Gap, layout: Layout) => string | undefined;

/** A canonical form, which can be written again with other text between its tags. */
export class Layout {
  readonly gaps: readonly Gap[];
  readonly #form: Bytes;
  readonly #effort: Effort;
  readonly #names = new Map<Content, string>();
  readonly #encoded = new Map<string, Bytes>();

  /** `isInSignature` is for the form of an element that lies in a Signature. */
  constructor(form: Uint8Array, effort: Effort, isInSignature = false) {
    effort.spend(SCAN_COST * form.length);
    this.#effort = effort;
    this.#form = new Bytes(form);
    this.gaps = gapsOf(form, isInSignature);
    effort.spend(NODE_COST * this.gaps.length);
  }

  textOf({ start, end }: Gap): string {
    return decodeUtf8(this.#form.data.subarray(start, end));
  }

  /** The local name of an element, or "" for none. */
  nameOf(element: Content | undefined): string {
    if (!element) return "";
    if (!this.#names.has(element)) this.#names.set(element, localNameAt(this.#form.data, element.start));
    return this.#names.get(element)!;
  }

  /** Returns undefined if every gap stays. */
  write(rule: Rule): Octets | undefined {
    this.#effort.spend(GAP_COST * this.gaps.length);
    const form = this.#form;
    const written = new Bytes();
    written.reserve(form.length);

    let copied = 0;
    for (const gap of this.gaps) {
      const text = rule(gap, this);
      if (text === undefined) continue;
      const bytes = this.#encode(text);
      if (this.#spells(gap, bytes)) continue;

      written.pushSpan(form, copied, gap.start);
      written.pushSpan(bytes, 0, bytes.length);
      copied = gap.end;
      if (written.length > MOST_GROWTH * form.length) return undefined;
    }

    if (copied === 0) return undefined;
    written.pushSpan(form, copied, form.length);
    return written.contents() as Octets;
  }

  #encode(text: string): Bytes {
    const bytes = this.#encoded.get(text) ?? Bytes.of(text);
    if (text.length <= LONGEST_KEPT) this.#encoded.set(text, bytes);
    return bytes;
  }

  #spells({ start, end }: Gap, { data, length }: Bytes): boolean {
    if (end - start !== length) return false;
    for (let i = 0; i < length; i++) if (this.#form.data[start + i] !== data[i]) return false;
    return true;
  }
}
