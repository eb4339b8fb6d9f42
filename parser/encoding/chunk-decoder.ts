/**
 * Decodes one chunk after another. A byte that the encoding lacks becomes `UNDECODABLE`, never U+FFFD, and what
 * follows it has no meaning.
 */
export type ChunkDecoder = (chunk: Uint8Array, last: boolean) => string;

/** A lone surrogate, which no valid text holds. */
export const UNDECODABLE = "\uDFFF";

/** Arguments in one call of `String.fromCharCode`, well within what engines allow. */
const UNITS_PER_CALL = 8192;

export function unitsToString(units: Uint16Array): string {
  let text = "";
  for (let at = 0; at < units.length; at += UNITS_PER_CALL) {
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + UNITS_PER_CALL));
  }
  return text;
}

/** The index of the first lone surrogate, or -1. */
export function findUndecodable(text: string): number {
  return text.isWellFormed() ? -1 : text.search(/\p{Cs}/u);
}
