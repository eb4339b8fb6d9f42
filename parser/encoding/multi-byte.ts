import { type ChunkDecoder, UNDECODABLE } from "./chunk-decoder.ts";
import { eucKrDecoder } from "./euc-kr.ts";

/** A piece that holds U+FFFD is read again byte by byte, so pieces are small. */
const PIECE = 1024;

/**
 * What Node's decoders make of bytes that the Encoding Standard refuses, or maps to characters that Node lacks:
 * C1 controls and private use. These are refused on every runtime, so that none gives a wrong character.
 */
const GUESSES = /[\x80-\x9F\uE000-\uF8FF]/g;
const STRAY_CHARACTERS: Record<string, RegExp | undefined> = {
  "big5": GUESSES,
  "euc-jp": GUESSES,
  "shift_jis": /\x80/g,
};

/** Bytes for which Node or workerd has other characters than the Encoding Standard, and the standard's characters. */
const DISPUTED: Record<string, readonly [string, string] | undefined> = {
  "big5": ["\xF9\xFE", "\uFFED"],
  "shift_jis": ["\x1A\x1C\x7F", "\x1A\x1C\x7F"],
  "gb18030": [
    "\xA6\xD9\xA6\xDA\xA6\xDB\xA6\xDC\xA6\xDD\xA6\xDE\xA6\xDF\xA6\xEC\xA6\xED\xA6\xF3" +
    "\xFE\x59\xFE\x61\xFE\x66\xFE\x67\xFE\x6D\xFE\x7E\xFE\x90\xFE\xA0",
    "︐︒︑︓︔︕︖︗︘︙龴龵龶龷龸龹龺龻",
  ],
};

export const MULTI_BYTE = /^(gb|big5|euc-|shift_jis|iso-2022-jp)/;

export function multiByteDecoder(encoding: string): ChunkDecoder {
  if (encoding === "euc-kr") return eucKrDecoder();
  // The Encoding Standard decodes GBK as GB18030; Node does not.
  if (encoding === "gbk") return multiByteDecoder("gb18030");
  const decode = strictDecoder(encoding);
  const stray = STRAY_CHARACTERS[encoding];
  const mend = mender(encoding);
  return (chunk, last) => {
    const text = mend(decode(chunk, last));
    return stray ? text.replace(stray, UNDECODABLE) : text;
  };
}

/**
 * A fatal TextDecoder does not say where it failed, and U+FFFD from a lenient one may be real in GB18030. So a lenient
 * one looks ahead, and tells the fatal one when to go byte by byte.
 */
function strictDecoder(encoding: string): ChunkDecoder {
  const scout = new TextDecoder(encoding), strict = new TextDecoder(encoding, { fatal: true });
  const stream = { stream: true };
  return (chunk, last) => {
    let text = "";
    try {
      for (let start = 0; start < chunk.length; start += PIECE) {
        const piece = chunk.subarray(start, start + PIECE);
        const step = scout.decode(piece, stream).includes("\uFFFD") ? 1 : PIECE;
        for (let at = 0; at < piece.length; at += step) text += strict.decode(piece.subarray(at, at + step), stream);
      }
      return last ? text + strict.decode() : text;
    } catch (error) {
      if (error instanceof RangeError) throw error;
      return text + UNDECODABLE;
    }
  };
}

/** Asks the runtime what it makes of the disputed bytes, and puts the standard's characters in their place. */
function mender(encoding: string): (text: string) => string {
  const [bytes, right] = DISPUTED[encoding] ?? ["", ""];
  const decoded = new TextDecoder(encoding).decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  if (decoded === right) return (text) => text;
  const wrong = new RegExp(`[${decoded}]`, "g");
  return (text) => text.replace(wrong, (character) => right[decoded.indexOf(character)]);
}
