// Turns bytes into the text that is shown. The library is given the bytes, and decodes them by itself.
import type { Input } from "../../messages.ts";

const DECLARED = /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)/;
const UNITS_AT_ONCE = 8192;

/** Returns the text without its byte order mark, and the name of its encoding if it came as bytes. */
export function decode(source: Input): { text: string; encoding?: string } {
  if (typeof source === "string") return { text: source.replace(/^\uFEFF/, "") };

  const label = sniffEncoding(source) ?? DECLARED.exec(latin1(source.subarray(0, 1024)))?.[1] ?? "UTF-8";
  const decoder = decoderFor(label.replace(/^utf[-_]?(8|16)$/i, "utf-8").replace(/^latin-?9$/i, "iso-8859-15"));
  // TextDecoder takes ISO-8859-1 for windows-1252, which would hide its control characters.
  const isLatin1 = !decoder || (decoder.encoding === "windows-1252" && !label.includes("1252"));
  return { text: isLatin1 ? latin1(source) : decoder.decode(source), encoding: label.toUpperCase() };
}

/** What the first bytes say of the encoding (XML 1.0, Appendix F). */
export function sniffEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first === 0x3c && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second === 0x3c)) return "utf-16be";
  return undefined;
}

function decoderFor(label: string): TextDecoder | undefined {
  try {
    return new TextDecoder(label);
  } catch {
    return undefined;
  }
}

export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += UNITS_AT_ONCE) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + UNITS_AT_ONCE));
  }
  return text;
}
