// The names in a certificate (RFC 5280, 4.1.2.4), and their form as a string (RFC 4514).
import { NON_ASCII } from "../base/ascii.ts";
import { isBlank, isChar } from "../base/characters.ts";
import { decodeUtf8, encodeUtf8 } from "../base/utf8.ts";
import { contentOf, damaged, type DerValue, hexOf, OBJECT_ID, readSequence, readValues } from "./der.ts";

export interface NameAttribute {
  /** An object identifier, with dots. */
  readonly type: string;
  readonly value: DerValue;
}

/** The parts of a name, in the certificate's order. A part seldom has more than one attribute. */
export type DistinguishedName = readonly (readonly NameAttribute[])[];

const SET = 0x31;
const UTF8_STRING = 0x0c;
const PRINTABLE_STRING = 0x13;
const TELETEX_STRING = 0x14;
const IA5_STRING = 0x16;
const GENERAL_STRING = 0x1b;
const BMP_STRING = 0x1e;
const LATIN_1_STRINGS = [PRINTABLE_STRING, TELETEX_STRING, IA5_STRING, GENERAL_STRING];

const LONGEST_SHOWN = 400;

/** The keywords that every reader must know (RFC 4514, 3). */
const KEYWORDS: Partial<Record<string, string>> = {
  "2.5.4.3": "CN",
  "2.5.4.6": "C",
  "2.5.4.7": "L",
  "2.5.4.8": "ST",
  "2.5.4.9": "STREET",
  "2.5.4.10": "O",
  "2.5.4.11": "OU",
  "0.9.2342.19200300.100.1.1": "UID",
  "0.9.2342.19200300.100.1.25": "DC",
};

/** Further keywords, for a person to read. */
const SHOWN_KEYWORDS: Partial<Record<string, string>> = {
  "2.5.4.4": "SN",
  "2.5.4.5": "serialNumber",
  "2.5.4.42": "GN",
  "1.2.840.113549.1.9.1": "emailAddress",
};

export function readName(name: DerValue | undefined): DistinguishedName {
  return readSequence(name?.whole).map((part) => readValues(contentOf(part, SET)).map(readAttribute));
}

function readAttribute({ whole }: DerValue): NameAttribute {
  const [type, value] = readSequence(whole);
  if (!value) throw damaged();
  return { type: readObjectId(contentOf(type, OBJECT_ID)), value };
}

/** Numbers of seven bits to the byte, of which the first stands for two (X.690, 8.19). One may be a whole UUID. */
export function readObjectId(bytes: Uint8Array): string {
  if (bytes.length === 0 || bytes.length > LONGEST_SHOWN || bytes.at(-1)! >= 128) throw damaged();

  const numbers = [0n];
  for (const byte of bytes) {
    numbers.push(numbers.pop()! * 128n + BigInt(byte % 128));
    if (byte < 128) numbers.push(0n);
  }

  const root = numbers[0] < 80n ? numbers[0] / 40n : 2n;
  return [root, numbers[0] - 40n * root, ...numbers.slice(1, -1)].join(".");
}

/** RFC 4514, with the choices of Java's X500Principal. The last part comes first. */
export function formatName(name: DistinguishedName, readText = textOf): string {
  return name.map((part) => part.map((each) => formatAttribute(each, readText)).join("+")).reverse().join(",");
}

/**
 * A name for KeyInfo, by which a receiver looks the certificate up. Santuario compares it with Java's own text, so a
 * character is escaped by number (XML Signature 1.1, 4.5.4.1) only if XML cannot hold it, or trimming would take it.
 */
export function formatNameForXml(name: DistinguishedName): string {
  const text = formatName(name, undisputedText);
  return text.replace(/\\?(.)/gsu, (found: string, character: string, at: number) => {
    const isTrimmed = at + found.length === text.length && isBlank(character);
    if (isChar(character.codePointAt(0)!) && !isTrimmed) return found;
    return hexOf(encodeUtf8(character)).toUpperCase().replace(/../g, "\\$&");
  });
}

/** Java 17 reads every type of string as UTF-8. Where that gives another text, it finds a value only by its DER. */
function undisputedText(value: DerValue): string | undefined {
  const { tag, content } = value;
  const isAscii = tag !== BMP_STRING && content.every((byte) => byte < NON_ASCII);
  return isAscii || tag === UTF8_STRING ? textOf(value) : undefined;
}

/** A name for a person to read. It may be a stranger's, so it is short and safe to print. */
export function showName(name: DistinguishedName): string {
  const text = name.flat().map(({ type, value }) => {
    const keyword = KEYWORDS[type] ?? SHOWN_KEYWORDS[type] ?? type;
    const start = { ...value, content: value.content.subarray(0, 4 * LONGEST_SHOWN) };
    return `${keyword}=${(textOf(start) ?? decodeUtf8(start.content)).replace(/[,\\]/g, "\\$&")}`;
  }).join(", ");

  const shown = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
  return shown.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, "\ufffd");
}

/** Without a keyword, or if it is no string, a value is written as its DER (RFC 4514, 2.4). */
function formatAttribute({ type, value }: NameAttribute, readText: typeof textOf): string {
  const keyword = KEYWORDS[type];
  const text = keyword && readText(value);
  return `${keyword ?? type}=${text === undefined ? `#${hexOf(value.whole)}` : escapeValue(text)}`;
}

function escapeValue(text: string): string {
  const escaped = text.replace(/[,=+<>#;"\\]/g, "\\$&").replaceAll("\0", "\\00");
  return escaped.replace(/^[ \r]+|(?<![ \r])[ \r]+$/g, (spaces) => spaces.replace(/./gs, "\\$&"));
}

/** Undefined for a value of any other type. */
function textOf({ tag, content }: DerValue): string | undefined {
  if (tag === UTF8_STRING) return decodeUtf8(content);
  if (LATIN_1_STRINGS.includes(tag)) return Array.from(content, (byte) => String.fromCharCode(byte)).join("");
  if (tag !== BMP_STRING) return undefined;

  const unitAt = (index: number): string => String.fromCharCode(content[2 * index] << 8 | content[2 * index + 1]);
  return Array.from({ length: content.length >> 1 }, (_, index) => unitAt(index)).join("");
}
