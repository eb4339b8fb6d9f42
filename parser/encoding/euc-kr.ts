// EUC-KR as the Encoding Standard has it, which is Windows code page 949. Node's TextDecoder lacks the extension.
import { NON_ASCII } from "../../base/ascii.ts";
import { type ChunkDecoder, UNDECODABLE, unitsToString } from "./chunk-decoder.ts";

const FIRST_SYLLABLE = 0xac00, LAST_SYLLABLE = 0xd7a3;
/** The bytes of KS X 1001, the set that every runtime knows. */
const FIRST_BYTE = 0xa1, LAST_BYTE = 0xfe;

/** The UTF-16 unit for each pair of bytes, or 0. */
let table: Uint16Array | undefined;

function buildTable(): Uint16Array {
  const units = new Uint16Array(0x10000), decoder = new TextDecoder("euc-kr");
  for (let lead = FIRST_BYTE; lead <= LAST_BYTE; lead++) {
    for (let trail = FIRST_BYTE; trail <= LAST_BYTE; trail++) {
      const text = decoder.decode(Uint8Array.of(lead, trail));
      if (!/[\uE000-\uF8FF\uFFFD]/.test(text)) units[lead << 8 | trail] = text.charCodeAt(0);
    }
  }
  units.set(["€".charCodeAt(0), "®".charCodeAt(0)], 0xa2e6);

  // The syllables that KS X 1001 lacks take, in order, the pairs below it whose second byte is a letter or not ASCII.
  const present = new Set(units);
  let pair = 0x8140;
  for (let syllable = FIRST_SYLLABLE; syllable <= LAST_SYLLABLE; syllable++) {
    if (present.has(syllable)) continue;
    do pair++; while (!isExtension(pair >> 8, pair & 0xff));
    units[pair] = syllable;
  }
  return units;
}

function isExtension(lead: number, trail: number): boolean {
  if (trail <= NON_ASCII) return /[A-Za-z]/.test(String.fromCharCode(trail));
  return trail < FIRST_BYTE || (trail <= LAST_BYTE && lead < FIRST_BYTE);
}

export function eucKrDecoder(): ChunkDecoder {
  const pairs = table ??= buildTable();
  let lead = 0;
  return (chunk, last) => {
    const units = new Uint16Array(chunk.length);
    let count = 0;
    for (const byte of chunk) {
      if (lead !== 0) units[count++] = pairs[lead << 8 | byte] || UNDECODABLE.charCodeAt(0);
      else if (byte < NON_ASCII) units[count++] = byte;
      lead = lead === 0 && byte >= NON_ASCII ? byte : 0;
    }
    return unitsToString(units.subarray(0, count)) + (last && lead !== 0 ? UNDECODABLE : "");
  };
}
