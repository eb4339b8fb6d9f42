// Where the characters of a legacy encoding begin and end. The bytes have been decoded before, so they are valid.
import { NON_ASCII } from "../base/ascii.ts";
import { MULTI_BYTE } from "../parser/encoding/multi-byte.ts";

/** The bytes of one character, as a big-endian number. */
export interface Code {
  readonly code: number;
  readonly offset: number;
}

const ESCAPE = 0x1b;
const ESCAPE_LENGTH = 3;
/** EUC-JP puts these before a half-width katakana, and before a character of JIS X 0212. */
const KATAKANA_SHIFT = 0x8e;
const JIS_X_0212_SHIFT = 0x8f;

/** A single-byte encoding gives each byte and also each pair, since a reader may join a mark to its letter. */
export function codesIn(bytes: Uint8Array, encoding: string): Iterable<Code> {
  if (encoding === "iso-2022-jp") return iso2022Codes(bytes);
  return MULTI_BYTE.test(encoding) ? multiByteCodes(bytes, encoding) : bytesAndPairs(bytes);
}

function* bytesAndPairs(bytes: Uint8Array): Iterable<Code> {
  for (let offset = 0; offset < bytes.length; offset++) {
    if (bytes[offset] < NON_ASCII) continue;
    yield { code: bytes[offset], offset };
    yield { code: bytes[offset - 1] << 8 | bytes[offset], offset };
  }
}

function* multiByteCodes(bytes: Uint8Array, encoding: string): Iterable<Code> {
  for (let offset = 0; offset < bytes.length;) {
    const end = offset + lengthOfCode(bytes[offset], bytes[offset + 1], encoding);
    let code = 0;
    for (let at = offset; at < end; at++) code = code * 0x100 + bytes[at];

    yield { code, offset };
    offset = end;
  }
}

function lengthOfCode(first: number, second: number, encoding: string): number {
  if (first <= NON_ASCII) return 1;
  if (encoding === "shift_jis") return first >= 0xa1 && first <= 0xdf ? 1 : 2;
  if (encoding === "euc-jp") return first === JIS_X_0212_SHIFT ? 3 : 2;
  // Only GB18030 has a digit as the second byte.
  return second <= 0x39 ? 4 : 2;
}

/** ISO-2022-JP has the sets of EUC-JP, between escapes. This gives its codes as EUC-JP spells them. */
function* iso2022Codes(bytes: Uint8Array): Iterable<Code> {
  let set = "(B";
  for (let offset = 0; offset < bytes.length;) {
    if (bytes[offset] === ESCAPE) {
      set = String.fromCharCode(bytes[offset + 1], bytes[offset + 2]);
      offset += ESCAPE_LENGTH;
    } else if (set.startsWith("$")) {
      yield { code: bytes[offset] << 8 | bytes[offset + 1] | 0x8080, offset };
      offset += 2;
    } else {
      yield { code: set === "(I" ? KATAKANA_SHIFT << 8 | bytes[offset] | NON_ASCII : bytes[offset], offset };
      offset++;
    }
  }
}
