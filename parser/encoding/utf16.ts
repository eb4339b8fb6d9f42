import { type ChunkDecoder, UNDECODABLE, unitsToString } from "./chunk-decoder.ts";

export function utf16Decoder(bigEndian: boolean): ChunkDecoder {
  let oddByte = -1;
  let highSurrogate = "";
  return (chunk, last) => {
    const units = new Uint16Array((chunk.length + 1) >> 1);
    let count = 0;
    for (let i = 0; i < chunk.length; i++) {
      if (oddByte < 0) oddByte = chunk[i];
      else {
        units[count++] = bigEndian ? (oddByte << 8) | chunk[i] : (chunk[i] << 8) | oddByte;
        oddByte = -1;
      }
    }
    const text = highSurrogate + unitsToString(units.subarray(0, count));
    const endsInHalf = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
    if (last) return oddByte < 0 || endsInHalf ? text : text + UNDECODABLE;
    highSurrogate = endsInHalf ? text.slice(-1) : "";
    return endsInHalf ? text.slice(0, -1) : text;
  };
}
