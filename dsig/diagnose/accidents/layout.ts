import { Bytes } from "../../../base/bytes.ts";
import { isSpace } from "../../../base/characters.ts";
import type { Octets } from "../../../base/octets.ts";
import { type Content, type Gap, gapsOf } from "./gaps.ts";

/** Indenting a very deep document would swell it beyond reason. */
const MOST_GROWTH = 12;
const NOTHING = /* @__PURE__ */ Bytes.of("");

/** Which blank text is taken out, beside that between the children of an element that has no text. */
export interface Stripping {
  readonly besideText?: boolean;
  readonly alone?: boolean;
  readonly trims?: boolean;
}

export interface Indenting {
  readonly unit: string;
  /** Levels that are added to each depth. */
  readonly shift: number;
  /** Whether a Signature was put in after the rest was laid out, with no white space in or around it. */
  readonly hasBareSignatures?: boolean;
  /** Whether only the documents that start in the first column were indented, and their wrapper has no white space. */
  readonly isWrapped?: boolean;
}

/** A canonical form, which can be written again with other white space between its tags. */
export class Layout {
  readonly #form: Bytes;
  readonly #gaps: readonly Gap[];

  constructor(form: Uint8Array) {
    this.#form = new Bytes(form);
    this.#gaps = gapsOf(form);
  }

  /** Returns undefined if there is nothing of the kinds asked for. */
  stripped({ besideText, alone, trims }: Stripping): Octets | undefined {
    const has = (test: (gap: Gap) => boolean): boolean =>
      this.#gaps.some((gap) => gap.end > gap.start && gap.isBlank && test(gap));
    if (!trims && ((besideText && !has(isBesideText)) || (alone && !has(isAlone)))) return undefined;

    return this.#write((gap) => {
      if (!gap.isBlank) return trims ? this.#trimmed(gap) : undefined;
      return trims || (isBesideText(gap) ? besideText : !isAlone(gap) || alone) ? NOTHING : undefined;
    });
  }

  indented({ unit, shift, hasBareSignatures, isWrapped }: Indenting): Octets | undefined {
    const lines: Bytes[] = [];
    const lineAt = (depth: number): Bytes => lines[depth] ??= Bytes.of(`\n${unit.repeat(Math.max(0, depth + shift))}`);
    let payload: Content | undefined;

    return this.#write((gap) => {
      const { parent, closesParent } = gap;
      if (parent.depth === -shift) payload = parent;
      if (isBesideText(gap) || isAlone(gap)) return undefined;
      if (isWrapped && (parent.depth < -shift || !isDocument(payload!))) return NOTHING;

      if (hasBareSignatures) {
        // A Signature that comes last follows the white space before the end tag; any other precedes that of the next.
        if (parent.isInSignature || parent.children === 0 || (gap.followsSignature && closesParent)) return NOTHING;
        if (gap.signature) return gap.signature.isLast ? lineAt(parent.depth) : NOTHING;
      }
      return lineAt(closesParent ? parent.depth : parent.depth + 1);
    });
  }

  #trimmed({ start, end }: Gap): Bytes {
    const { data } = this.#form;
    while (isSpace(data[start])) start++;
    while (isSpace(data[end - 1])) end--;
    return new Bytes(data.subarray(start, end));
  }

  /** `textFor` returns undefined for a gap that stays. So does this, if all of them do. */
  #write(textFor: (gap: Gap) => Bytes | undefined): Octets | undefined {
    const form = this.#form;
    const written = new Bytes();
    written.reserve(form.length);

    let copied = 0;
    for (const gap of this.#gaps) {
      const text = textFor(gap);
      if (!text || this.#spells(gap, text)) continue;
      written.pushSpan(form, copied, gap.start);
      written.pushSpan(text, 0, text.length);
      copied = gap.end;
      if (written.length > MOST_GROWTH * form.length) return undefined;
    }

    if (copied === 0) return undefined;
    written.pushSpan(form, copied, form.length);
    return written.contents() as Octets;
  }

  #spells({ start, end }: Gap, { data, length }: Bytes): boolean {
    if (end - start !== length) return false;
    for (let i = 0; i < length; i++) if (this.#form.data[start + i] !== data[i]) return false;
    return true;
  }
}

function isBesideText({ parent }: Gap): boolean {
  return parent.hasText || parent.isPreserved;
}

function isAlone({ parent, closesParent, followsSignature }: Gap): boolean {
  return closesParent && !followsSignature && parent.children === 0;
}

/** What is put into a wrapper is its only child, or has a signature of its own. */
function isDocument({ outer, hasSignature, isSignature }: Content): boolean {
  return !isSignature && (hasSignature || outer?.children === 1);
}
