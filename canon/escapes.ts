// The references of the canonical form (C14N 1.0, 2.3).
import { Bytes } from "../parser/bytes.ts";

/** For each byte, the reference that replaces it, or "". */
type Escapes = readonly string[];

function escapes(references: Record<string, string>): Escapes {
  return Array.from({ length: 256 }, (_, byte) => references[String.fromCharCode(byte)] ?? "");
}

export const TEXT_ESCAPES = /* @__PURE__ */ escapes({ "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;" });
export const VALUE_ESCAPES = /* @__PURE__ */ escapes(
  { "&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;" },
);

export function writeEscaped(bytes: Bytes, source: Bytes, start: number, end: number, table: Escapes): void {
  const data = source.data;
  for (let at = start; at < end; at++) {
    const reference = table[data[at]];
    if (reference === "") continue;
    if (start < at) bytes.pushSpan(source, start, at);
    bytes.pushString(reference);
    start = at + 1;
  }
  if (start < end) bytes.pushSpan(source, start, end);
}

/** The text as an attribute value in double quotes would spell it. */
export function escapeValue(text: string): string {
  const raw = new Bytes(), escaped = new Bytes();
  raw.pushString(text);
  writeEscaped(escaped, raw, 0, raw.length, VALUE_ESCAPES);
  return escaped.decode(0, escaped.length);
}
