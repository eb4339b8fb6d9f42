// Writing elements. What a caller gives as text stays text.
import { isString, type Rule } from "../base/arguments.ts";
import { Bytes } from "../base/bytes.ts";
import { isChar } from "../base/characters.ts";
import { escapeValue, TEXT_ESCAPES, writeEscaped } from "../canon/writing/escapes.ts";

/** An attribute whose value is undefined is left out. */
export type Attributes = Record<string, string | undefined>;

/** Writes an element of one namespace by its local name. The content is markup. */
export type ElementWriter = (localName: string, attributes: Attributes, ...content: string[]) => string;

export const TEXT: Rule = [
  (value) => isString(value) && [...value].every((character) => isChar(character.codePointAt(0)!)),
  "a string of characters that XML can hold",
];

export const element: ElementWriter = (name, attributes, ...content) => {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escapeValue(value)}"`
  );
  return `<${name}${written.join("")}>${content.join("")}</${name}>`;
};

export function withPrefix(prefix: string): ElementWriter {
  return (localName, ...rest) => element(prefix ? `${prefix}:${localName}` : localName, ...rest);
}

export function declarations(namespaces: Iterable<readonly [prefix: string, uri: string]>): Attributes {
  return Object.fromEntries(Array.from(namespaces, ([prefix, uri]) => [prefix ? `xmlns:${prefix}` : "xmlns", uri]));
}

export function escapeText(text: string): string {
  const raw = Bytes.of(text);
  const escaped = new Bytes();
  writeEscaped(escaped, raw, 0, raw.length, TEXT_ESCAPES);
  return escaped.decode(0, escaped.length);
}
