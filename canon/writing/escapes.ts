// The references of the canonical form (C14N 1.0, 2.3).
import type { Bytes } from "../../base/bytes.ts";
import { Packed } from "../../base/packed.ts";

/** For each byte, the reference that replaces it, if there is one. */
type Escapes = readonly (Packed | undefined)[];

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
  const table = new Array<Packed | undefined>(256).fill(undefined);
  for (const character of characters) table[character.charCodeAt(0)] = Packed.of(REFERENCES[character]);
  return table;
}

export const TEXT_ESCAPES = /* @__PURE__ */ escapes("&<>\r");
export const VALUE_ESCAPES = /* @__PURE__ */ escapes('"<&\t\n\r');

export function writeEscaped(bytes: Bytes, source: Bytes, start: number, end: number, table: Escapes): void {
  bytes.reserve(end - start);
  const data = source.data;
  let { data: output, length } = bytes;

  for (let at = start; at < end; at++) {
    const reference = table[data[at]];
    if (reference === undefined) output[length++] = data[at];
    else {
      bytes.length = length;
      reference.writeTo(bytes);
      bytes.reserve(end - at);
      ({ data: output, length } = bytes);
    }
  }
  bytes.length = length;
}

/** The text as an attribute value in double quotes would spell it. */
export function escapeValue(text: string): string {
  return text.replace(/["<&\t\n\r]/g, (character) => REFERENCES[character]);
}

export function spellDeclaration(prefix: string, uri: string): string {
  return `xmlns${prefix && ":"}${prefix}="${escapeValue(uri)}"`;
}
