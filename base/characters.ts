// The character classes of XML 1.0, Fifth Edition, 2.2 and 2.3.
import * as ascii from "./ascii.ts";
import { readCodePoint, utf8Length } from "./utf8.ts";

const COLON = ascii.COLON;
const CR = ascii.CR;
const LF = ascii.LF;
const NON_ASCII = ascii.NON_ASCII;
const SPACE = ascii.SPACE;
const TAB = ascii.TAB;

/** The UTF-16 units that begin a [4] NameStartChar other than the colon, as ranges of a character class. */
const NAME_START = "A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C-\u200D\u2070-\u218F" +
  "\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\uD800-\uDB7F";
/** The same for [4a] NameChar. */
const NAME_PART = `\\-.0-9\xB7\u0300-\u036F\u203F\u2040\uDC00-\uDFFF${NAME_START}`;

/** The pattern of Namespaces [4] NCName, for use without the `u` flag, with which long names overflow the stack. */
export const NC_NAME = `[${NAME_START}][${NAME_PART}]*`;

const WHOLE_NC_NAME = /* @__PURE__ */ new RegExp(`^${NC_NAME}$`);

/** [2] Char */
export function isChar(code: number): boolean {
  if (code < SPACE) return code === TAB || code === LF || code === CR;
  return code < 0xd800 || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

/** [3] S */
export function isSpace(code: number): boolean {
  return code === SPACE || code === LF || code === TAB || code === CR;
}

export function isBlank(text: string): boolean {
  return !/[^ \t\r\n]/.test(text);
}

/** Splits at [3] S, dropping empty parts. */
export function splitAtSpace(text: string): string[] {
  return text.match(/[^ \t\r\n]+/g) ?? [];
}

export function isNcName(text: string): boolean {
  return WHOLE_NC_NAME.test(text);
}

/** For each byte, whether it is by itself a NameChar. */
export const NAME_BYTES: Uint8Array = /* @__PURE__ */ tableOf(/[\w.:-]/);

/** [4] NameStartChar. In ASCII, the NameChars that cannot start a name are those before the colon. */
export function isNameStart(code: number): boolean {
  return code < NON_ASCII ? code >= COLON && NAME_BYTES[code] === 1 : isNcName(String.fromCodePoint(code));
}

/** Finds the end of a run of [4a] NameChar. */
export function endOfNameChars(data: Uint8Array, at: number, end: number): number {
  while (true) {
    while (at < end && NAME_BYTES[data[at]] !== 0) at++;
    if (at === end || data[at] < NON_ASCII) return at;
    const code = readCodePoint(data, at, end);
    if (code < 0 || !isNcName(`_${String.fromCodePoint(code)}`)) return at;
    at += utf8Length(code);
  }
}

function tableOf(pattern: RegExp): Uint8Array {
  return new Uint8Array(256).map((_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

/** Orders strings by code point. The `<` operator orders by UTF-16 unit, which misplaces U+E000 to U+FFFF. */
export function compareCodePoints(a: string, b: string): number {
  const shorter = Math.min(a.length, b.length);
  for (let i = 0; i < shorter; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}
