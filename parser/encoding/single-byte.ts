import { NON_ASCII } from "../../base/ascii.ts";
import { type ChunkDecoder, UNDECODABLE, unitsToString } from "./chunk-decoder.ts";

/** Characters for the bytes from a given one on. A dot leaves its byte as it is. */
type Patch = readonly [firstByte: number, characters: string];

/** The parts of the Encoding Standard's tables that Node 20 lacks or has otherwise. */
const PATCHES: Record<string, readonly Patch[] | undefined> = {
  "windows-1252": [[0x80, "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ"]],
  "windows-1253": [[0xaa, UNDECODABLE]],
  "windows-1255": [[0xca, "\u05BA"]],
  "windows-874": [[0xdb, UNDECODABLE.repeat(4)], [0xfc, UNDECODABLE.repeat(4)]],
  "koi8-u": [[0xae, "ў"], [0xbe, "Ў"]],
  "iso-8859-16": [[
    0xa1,
    "ĄąŁ€„Š.š.Ș.Ź.źŻ..ČłŽ”..žčș.ŒœŸż...Ă.Ć..........ĐŃ...Ő.ŚŰ....ĘȚ....ă.ć..........đń...ő.śű....ęț",
  ]],
};

/** The first byte after the C1 controls. */
const AFTER_CONTROLS = 0xa0;

/** Encodings that are ISO-8859-1 but for their patches, and so need nothing from the runtime. */
export const BUILT_IN = /^(us-ascii|iso-8859-16?|windows-1252)$/;

/** With `controls`, the bytes 80 to 9F are the C1 controls, as in the ISO encoding that a Windows code page extends. */
export function singleByteDecoder(encoding: string, controls: boolean): ChunkDecoder {
  const table = new Uint16Array(256).map((_, byte) => byte);
  const apply = ([first, characters]: Patch): void => {
    for (let i = 0; i < characters.length; i++) {
      if (characters[i] !== "." && (!controls || first + i >= AFTER_CONTROLS)) {
        table[first + i] = characters.charCodeAt(i);
      }
    }
  };
  if (encoding === "us-ascii") table.fill(UNDECODABLE.charCodeAt(0), NON_ASCII);
  if (!BUILT_IN.test(encoding)) {
    const upperHalf = new TextDecoder(encoding).decode(Uint8Array.from(table.subarray(NON_ASCII)));
    apply([NON_ASCII, upperHalf.replaceAll("\uFFFD", UNDECODABLE)]);
  }
  PATCHES[encoding]?.forEach(apply);

  return (chunk) => {
    const units = new Uint16Array(chunk.length);
    for (let i = 0; i < chunk.length; i++) units[i] = table[chunk[i]];
    return unitsToString(units);
  };
}
