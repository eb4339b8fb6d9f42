import { NON_ASCII } from "./ascii.ts";
import { tooLarge } from "./limits.ts";

/** What `readCodePoint` returns for bytes that are not UTF-8. */
const MALFORMED = -1;
/** What `readCodePoint` returns for a sequence that the end of the bytes cuts short. */
export const TRUNCATED = -2;

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

export function encodeUtf8(text: string): Uint8Array<ArrayBuffer> {
  return encoder.encode(text);
}

/** Decodes bytes that are known to be UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string {
  try {
    return decoder.decode(bytes);
  } catch {
    throw tooLarge("a string", bytes.length);
  }
}

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

export function utf8Length(code: number): number {
  return code < NON_ASCII ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/** Decodes one character. Overlong forms, surrogates and values past U+10FFFF are malformed (RFC 3629, 3). */
export function readCodePoint(data: Uint8Array, at: number, end: number): number {
  const lead = data[at];
  if (lead < NON_ASCII) return lead;
  if (lead < 0xc2 || lead > 0xf4) return MALFORMED;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let code = lead & (0x7f >> length);
  for (let i = at + 1; i < at + length; i++) {
    if (i >= end) return TRUNCATED;
    if (!isContinuation(data[i])) return MALFORMED;
    code = (code << 6) | (data[i] & 0x3f);
  }
  return utf8Length(code) !== length || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? MALFORMED : code;
}
