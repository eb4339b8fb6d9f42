// The references of the canonical form (C14N 1.0, 2.3).
import { Bytes } from "../../base/bytes.ts";

/** For each byte, a record of the reference that replaces it: its bytes, and last their number, which is 0 for none. */
type Escapes = Bytes;

const RECORD = 8;
/** Room is made for the worst case, and so for a block at a time. */
const BLOCK = 4096;

const REFERENCES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};

function escapes(characters: string): Escapes {
  const table = new Bytes(new Uint8Array(257 * RECORD));
  for (const character of characters) {
    const at = table.length = RECORD * character.charCodeAt(0);
    table.pushString(REFERENCES[character]);
    table.data[at + RECORD - 1] = table.length - at;
  }
  return table;
}

export const TEXT_ESCAPES = /* @__PURE__ */ escapes("&<>\r");
export const VALUE_ESCAPES = /* @__PURE__ */ escapes('"<&\t\n\r');

export function writeEscaped(bytes: Bytes, source: Bytes, start: number, end: number, table: Escapes): void {
  const data = source.data;
  const { data: records, view: words } = table;
  while (start < end) {
    const stop = Math.min(end, start + BLOCK);
    bytes.reserve(RECORD * (stop - start));
    let { data: output, view, length } = bytes;

    for (; start < stop; start++) {
      const at = RECORD * data[start];
      const size = records[at + RECORD - 1];
      if (size === 0) output[length++] = data[start];
      else {
        view.setInt32(length, words.getInt32(at, true), true);
        view.setInt32(length + 4, words.getInt32(at + 4, true), true);
        length += size;
      }
    }
    bytes.length = length;
  }
}

/** The text as an attribute value in double quotes would spell it. */
export function escapeValue(text: string): string {
  return text.replace(/["<&\t\n\r]/g, (character) => REFERENCES[character]);
}

export function spellDeclaration(prefix: string, uri: string): string {
  return `xmlns${prefix && ":"}${prefix}="${escapeValue(uri)}"`;
}
