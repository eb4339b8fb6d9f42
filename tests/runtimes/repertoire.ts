// What each legacy encoding makes of every byte, and of every pair of bytes.
import { Decoder } from "../../parser/encoding/decoder.ts";

const numbered = (prefix: string, ...numbers: number[]) => numbers.map((number) => prefix + number);
export const SINGLE_BYTE = [
  ...numbered("iso-8859-", 2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15, 16),
  ...numbered("windows-", 874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258),
  ...["ibm866", "koi8-r", "koi8-u", "macintosh", "x-mac-cyrillic"],
];
const DOUBLE_BYTE = ["big5", "euc-jp", "euc-kr", "gbk", "gb18030", "shift_jis"];

/** The text for each sequence of bytes, or null where it is refused. */
export type Repertoire = Record<string, string | null>;

const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

export function repertoire(decode = decodeWithLibrary): Repertoire {
  const singles = range(1, 0xff).map((byte) => [byte]);
  const pairs = range(0x81, 0xfe).flatMap((lead) => range(0x40, 0xfe).map((trail) => [lead, trail]));
  return Object.fromEntries(
    [...SINGLE_BYTE, ...DOUBLE_BYTE].flatMap((encoding) =>
      (SINGLE_BYTE.includes(encoding) ? singles : [...singles, ...pairs])
        .map((
          bytes,
        ) => [
          `${encoding} ${bytes.map((byte) => byte.toString(16)).join("")}`,
          decode(encoding, Uint8Array.of(0x20, ...bytes)),
        ])
    ),
  );
}

function decodeWithLibrary(encoding: string, bytes: Uint8Array): string | null {
  const decoder = new Decoder(encoding), utf8 = decoder.fromBytes(bytes, true);
  return decoder.fault ? null : new TextDecoder().decode(utf8);
}
