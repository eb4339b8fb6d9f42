import { joinBytes, type Octets } from "../../base/octets.ts";
import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import { decodeBase64, encodeBase64 } from "../../keys/base64.ts";

/** Both are multiples of three, so that the base64 of a stand-in starts with the base64 of its mark. */
const MARK_BYTES = 12;
const NUMBER_BYTES = 3;

/** Where the stand-in of a blank lies in some bytes. It is raw after a base64 transform. */
export interface Occurrence {
  readonly start: number;
  readonly end: number;
  readonly blank: number;
  readonly isRaw: boolean;
}

/**
 * Random values that fill the blanks of a template for a start. The bytes of a reference then show which blanks it
 * covers, whatever its transforms are. Base64 is canonical as it is, so the true values can take their places later.
 */
export class StandIns {
  readonly #mark = crypto.getRandomValues(new Uint8Array(MARK_BYTES));

  textFor(blank: number): string {
    return encodeBase64(Uint8Array.of(...this.#mark, blank >> 16, blank >> 8, blank));
  }

  findIn(bytes: Uint8Array, mayBeRaw: boolean): Occurrence[] {
    const found = occurrences(bytes, encodeUtf8(encodeBase64(this.#mark)), false);
    return mayBeRaw ? [...found, ...occurrences(bytes, this.#mark, true)].sort((a, b) => a.start - b.start) : found;
  }
}

function occurrences(bytes: Uint8Array, mark: Uint8Array, isRaw: boolean): Occurrence[] {
  const found: Occurrence[] = [];
  for (let start = bytes.indexOf(mark[0]); start >= 0; start = bytes.indexOf(mark[0], start + 1)) {
    if (bytes[start + 1] !== mark[1] || !mark.every((byte, i) => bytes[start + i] === byte)) continue;

    const end = start + mark.length * (MARK_BYTES + NUMBER_BYTES) / MARK_BYTES;
    const written = bytes.subarray(start + mark.length, end);
    const number = isRaw ? written : decodeBase64(decodeUtf8(written), "A value");
    found.push({ start, end, blank: number.reduce((sum, byte) => sum * 256 + byte, 0), isRaw });
  }
  return found;
}

export function withValues(bytes: Octets, found: readonly Occurrence[], values: readonly Uint8Array[]): Octets {
  if (found.length === 0) return bytes;
  const pieces = found.flatMap(({ start, blank, isRaw }, i) => [
    bytes.subarray(found[i - 1]?.end ?? 0, start),
    isRaw ? values[blank] : encodeUtf8(encodeBase64(values[blank])),
  ]);
  return joinBytes([...pieces, bytes.subarray(found.at(-1)!.end)]);
}
