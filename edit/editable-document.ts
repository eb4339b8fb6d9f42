import { GREATER, LESS } from "../base/ascii.ts";
import { isBlank } from "../base/characters.ts";
import { tagOf, XmlError } from "../base/error.ts";
import { joinBytes, type Octets } from "../base/octets.ts";
import { encodeUtf8 } from "../base/utf8.ts";
import { Input } from "../parser/input.ts";
import type { DocumentNode, ElementNode } from "../tree/nodes.ts";
import { type TagOffsets, tagOffsets } from "../tree/offsets.ts";
import type { ReadingPolicy } from "../tree/reading-policy.ts";
import { findElements } from "../tree/search.ts";
import { bracketsIn, type Encoding, encodingIn } from "./encodings.ts";

export type Relation = "before" | "firstIn" | "lastIn" | "after";

export interface Insertion {
  readonly markup: string;
  readonly relation: Relation;
  readonly anchor: ElementNode;
}

/** Takes the place of a whole element. */
export interface Replacement {
  readonly anchor: ElementNode;
  /** Markup in UTF-8. It is not checked. */
  readonly utf8: Uint8Array;
}

/** Bytes for a span of the document. */
interface Edit {
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
}

/** A document into which markup can be put while every other byte stays as it is. */
export class EditableDocument {
  readonly tree: DocumentNode;
  /** Undefined for UTF-8. */
  readonly encoding: Encoding | undefined;
  /** What the tree was parsed from. */
  readonly utf8: Uint8Array;
  readonly #bytes: Uint8Array;
  /** The source, if it is bytes that have been converted to UTF-8. */
  readonly #converted: { bytes: Uint8Array; encoding: Encoding } | undefined;
  #isReadAlike = false;

  /** Unless its encoding is kept, the document becomes UTF-8. The bytes must not change afterwards. */
  constructor(source: string | Uint8Array, policy: ReadingPolicy, keepEncoding: boolean) {
    const { utf8, label } = toUtf8(source, policy);
    this.encoding = keepEncoding ? encodingIn(source, label) : undefined;
    this.#bytes = !this.encoding ? utf8 : typeof source === "string" ? encodeAll(source, this.encoding) : source;
    this.utf8 = this.encoding && typeof source === "string" ? toUtf8(this.#bytes, policy).utf8 : utf8;
    this.tree = policy.parse(this.utf8, true);

    if (typeof source === "string" || keepEncoding) return;
    const encoding = encodingIn(source, label);
    this.#converted = encoding && { bytes: source, encoding };
  }

  /**
   * The document with more markup, for signing. It fails where a legacy encoding would make the new signature or an
   * earlier one fail for xmlsec1 or Java. Nothing else here does: to decrypt, use `utf8Replacing`.
   */
  with(insertions: readonly Insertion[]): Octets {
    if (!this.#isReadAlike) this.#requireSameReading();

    const encode = this.encoding?.encode ?? encodeUtf8;
    const edits = insertions.map((insertion) => editFor(insertion, encode));
    return splice(this.#bytes, edits, this.#offsetMap());
  }

  /**
   * The document in UTF-8, with whole elements replaced. None of them may lie within another. This is for a reader of
   * the document, such as one who decrypts it: the characters are those of our parser, whatever other parsers read.
   */
  utf8Replacing(replacements: readonly Replacement[]): Octets {
    const edits = replacements.map(({ anchor, utf8 }) => {
      const { before, after } = offsetsOf(anchor);
      return { start: before, end: after, bytes: utf8 };
    });
    return splice(this.utf8, edits, (offset) => offset);
  }

  /** Everyone reads UTF-8 alike, so a conversion can harm only the signatures that were made before it. */
  #requireSameReading(): void {
    this.encoding?.requireSameReading?.(this.#bytes, "the signature would fail there");
    if (this.#converted && holdsSignature(this.tree)) {
      const { bytes, encoding } = this.#converted;
      encoding.requireSameReading?.(bytes, "signing might break an earlier signature");
    }
    this.#isReadAlike = true;
  }

  /**
   * Turns rising offsets in the UTF-8 into offsets in the document's own bytes. Each is just after a ">", or at a "<"
   * or "/>", and the brackets of the two pair off.
   */
  #offsetMap(): (offset: number) => number {
    if (!this.encoding) return (offset) => offset;
    const { width } = this.encoding;
    const utf8 = this.utf8;
    const from = bracketsIn(utf8);
    const to = this.encoding.brackets(this.#bytes);

    let index = 0;
    return (offset) => {
      const step = utf8[offset - 1] === GREATER ? 1 : utf8[offset] === LESS ? 0 : -1;
      while (from[index] < offset - step) index++;
      return to[index] + step * width;
    };
  }
}

function holdsSignature(tree: DocumentNode): boolean {
  return findElements(tree, "SignatureValue").some(({ textContent }) => !isBlank(textContent));
}

function offsetsOf(anchor: ElementNode): TagOffsets {
  const offsets = tagOffsets(anchor);
  if (!offsets) throw new XmlError("selection", `${tagOf(anchor)} comes from an entity, so nothing can be put there`);
  return offsets;
}

function editFor({ markup, relation, anchor }: Insertion, encode: (markup: string) => Uint8Array): Edit {
  const offsets = offsetsOf(anchor);
  const opensEmptyTag = relation.endsWith("In") && offsets.lastIn < offsets.firstIn;
  return opensEmptyTag
    ? { start: offsets.lastIn, end: offsets.after, bytes: encode(`>${markup}</${anchor.name}>`) }
    : { start: offsets[relation], end: offsets[relation], bytes: encode(markup) };
}

function splice(original: Uint8Array, edits: Edit[], offsetOf: (offset: number) => number): Octets {
  const pieces: Uint8Array[] = [];
  let copied = 0;
  for (const { start, end, bytes } of edits.sort((a, b) => a.start - b.start)) {
    pieces.push(original.subarray(copied, offsetOf(start)), bytes);
    copied = offsetOf(end);
  }
  return joinBytes([...pieces, original.subarray(copied)]);
}

/** A declaration that names another encoding is changed to say UTF-8. */
function toUtf8(source: string | Uint8Array, { limits }: ReadingPolicy): { utf8: Uint8Array; label?: string } {
  const input = new Input(limits);
  const { version, encoding: label, standalone } = input.readWhole(source);
  if (typeof source !== "string" && !encodingIn(source, label)) return { utf8: source, label };
  if (typeof source === "string" && /^utf-?8$/i.test(label ?? "utf-8")) return { utf8: encodeUtf8(source), label };

  const { data, pos, end } = input.scanner;
  const rest = standalone ? ` standalone="${standalone}"` : "";
  const declaration = version ? `<?xml version="${version}" encoding="UTF-8"${rest}?>` : "";
  return { utf8: joinBytes([encodeUtf8(declaration), data.subarray(pos, end)]), label };
}

function encodeAll(text: string, encoding: Encoding): Uint8Array {
  return encoding.encode((encoding.width > 1 ? "\uFEFF" : "") + text.replace(/^\uFEFF/, ""));
}
