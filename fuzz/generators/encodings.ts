// Encoders of the fuzzer's own, for the few characters beyond ASCII that models without rare ones hold.

export interface Encoding {
  /** The label for the XML declaration, if one is needed. */
  readonly label?: string;
  holds(character: string): boolean;
  encode(text: string): Uint8Array;
}

function legacy(label: string, table: Record<string, number[]>): Encoding {
  return {
    label,
    holds: (character) => character < "\x80" || character in table,
    encode: (text) => Uint8Array.from([...text].flatMap((character) => table[character] ?? character.charCodeAt(0))),
  };
}

function utf16(bigEndian: boolean, label?: string): Encoding {
  const pair = (unit: number): number[] => bigEndian ? [unit >> 8, unit & 0xff] : [unit & 0xff, unit >> 8];
  const encode = (text: string): Uint8Array =>
    Uint8Array.from(((label ? "" : "\uFEFF") + text).split("").flatMap((unit) => pair(unit.charCodeAt(0))));
  return { label, holds: () => true, encode };
}

export const UTF_8: Encoding = { holds: () => true, encode: (text) => new TextEncoder().encode(text) };

export const ENCODINGS: readonly Encoding[] = [
  { ...UTF_8, encode: (text) => UTF_8.encode(`\uFEFF${text}`) },
  { ...UTF_8, label: "utf-8" },
  utf16(false),
  utf16(true),
  utf16(false, "UTF-16LE"),
  utf16(true, "UTF-16BE"),
  legacy("US-ASCII", {}),
  legacy("ISO-8859-1", { "é": [0xe9], "\xA0": [0xa0], "\x85": [0x85] }),
  legacy("ISO-8859-15", { "é": [0xe9], "\xA0": [0xa0], "€": [0xa4] }),
  legacy("windows-1252", { "é": [0xe9], "\xA0": [0xa0], "€": [0x80] }),
  legacy("GB18030", { "é": [0xa8, 0xa6], "€": [0xa2, 0xe3], "請": [0xd5, 0x88], "\uFFFD": [0x84, 0x31, 0xa4, 0x37] }),
];

/** It has a letter and a combining accent, which NFC must join (C14N 1.0, 2.1). */
export const COMBINING: Encoding = legacy("windows-1258", { "é": [0x65, 0xec], "€": [0x80] });
