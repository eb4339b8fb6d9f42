// Writing markup in the encoding that a document already has.
import { GREATER, LESS, NON_ASCII } from "../base/ascii.ts";
import { codePointName, quote, XmlError } from "../base/error.ts";
import type { Octets } from "../base/octets.ts";
import { decodeUtf8 } from "../base/utf8.ts";
import { Decoder } from "../parser/encoding/decoder.ts";
import { encodingOf } from "../parser/encoding/labels.ts";
import { MULTI_BYTE } from "../parser/encoding/multi-byte.ts";
import { disputedIn } from "./disputed-codes.ts";
import { codesIn } from "./legacy-codes.ts";
import { MARKUP, QUOTED } from "./markup-patterns.ts";
import { requireSameReading } from "./other-readers.ts";

/** An encoding other than UTF-8. */
export interface Encoding {
  /** The bytes of one ASCII character. */
  readonly width: number;
  readonly isMultiByte: boolean;
  /** Fails on a character that the encoding lacks, unless a reference can stand for it. */
  encode(markup: string): Octets;
  /** The offsets of every "<" and ">". */
  brackets(bytes: Uint8Array): number[];
  /** Fails if other parsers would read other characters in a document. `harm` says what would follow from that. */
  requireSameReading?(bytes: Uint8Array, harm: string): void;
}

/**
 * A reader puts legacy text in NFC, which would change a combining mark, but not a reference to one. And readers
 * disagree on which encodings have the controls and the no-break space.
 */
const UNSTABLE = /[\p{M}\x80-\xA0]/u;
/** All but what ASCII shares with its Japanese variant, which has a yen sign and an overline for "\" and "~". */
const BEYOND_JIS_ROMAN = /[\\~-\u{10FFFF}]/gu;

/** The encoding of a document that has been parsed, or that a string declares. It is undefined for UTF-8. */
export function encodingIn(source: string | Uint8Array, label = "UTF-8"): Encoding | undefined {
  if (typeof source !== "string" && (source[0] === 0xfe || source[0] === 0)) return utf16(false);
  if (typeof source !== "string" && (source[0] === 0xff || source[1] === 0)) return utf16(true);

  const name = encodingOf(label);
  return name === "utf-8" ? undefined : name.startsWith("utf-16") ? utf16(name !== "utf-16be") : legacy(label, name);
}

export function bracketsIn(units: ArrayLike<number>): number[] {
  const offsets: number[] = [];
  for (let at = 0; at < units.length; at++) if (units[at] === LESS || units[at] === GREATER) offsets.push(at);
  return offsets;
}

function utf16(littleEndian: boolean): Encoding {
  const low = littleEndian ? 0 : 1;
  return {
    width: 2,
    isMultiByte: false,
    encode(markup) {
      const view = new DataView(new ArrayBuffer(2 * markup.length));
      for (let i = 0; i < markup.length; i++) view.setUint16(2 * i, markup.charCodeAt(i), littleEndian);
      return new Uint8Array(view.buffer);
    },
    brackets: (bytes) => bracketsIn(bytes).filter((at) => at % 2 === low && bytes[at ^ 1] === 0).map((at) => at - low),
  };
}

function legacy(label: string, name: string): Encoding {
  let upperHalf: Map<string, number> | undefined;
  const byteOf = (character: string): number | undefined =>
    character.charCodeAt(0) < NON_ASCII ? character.charCodeAt(0) : (upperHalf ??= upperHalfOf(label)).get(character);

  const isMultiByte = MULTI_BYTE.test(name);
  const needsReference = (character: string): boolean =>
    isMultiByte || byteOf(character) === undefined || UNSTABLE.test(character);
  const withReferences = (text: string, before = "", after = ""): string =>
    text.replace(
      isMultiByte ? BEYOND_JIS_ROMAN : /\P{ASCII}/gu,
      (character) => needsReference(character) ? `${before}&#${character.codePointAt(0)};${after}` : character,
    );

  const respell = (part: string, literal?: string, section?: string, tag?: string): string => {
    if (tag) return part.replace(QUOTED, (value) => withReferences(value));
    return literal ?? (section ? withReferences(part, "]]>", "<![CDATA[") : withReferences(part));
  };

  const requireByte = (character: string): number => {
    const byte = byteOf(character);
    if (byte !== undefined) return byte;
    const problem = `${codePointName(character.codePointAt(0)!)} in a name, comment or instruction`;
    throw new XmlError("encoding", `The encoding ${quote(label)} cannot hold ${problem}; use UTF-8`);
  };

  return {
    width: 1,
    isMultiByte,
    encode: (markup) => Uint8Array.from(markup.replace(MARKUP, respell), requireByte),
    brackets: name === "iso-2022-jp" ? bracketsInIso2022 : bracketsIn,
    requireSameReading: (bytes, harm) => requireSameReading(bytes, label, harm),
  };
}

/** Asks the parser's own decoder, so that what is written is read back the same, and leaves out what others dispute. */
function upperHalfOf(label: string): Map<string, number> {
  const isDisputed = disputedIn(label);
  const bytes = new Map<string, number>();
  for (let byte = NON_ASCII; byte <= 0xff; byte++) {
    if (!isDisputed(byte)) bytes.set(decodeUtf8(new Decoder(label).fromBytes(Uint8Array.of(byte), true)), byte);
  }
  return bytes;
}

/** ISO-2022-JP alone uses the bytes of "<" and ">" within other characters. */
function bracketsInIso2022(bytes: Uint8Array): number[] {
  const offsets: number[] = [];
  for (const { code, offset } of codesIn(bytes, "iso-2022-jp")) {
    if (code === LESS || code === GREATER) offsets.push(offset);
  }
  return offsets;
}
