import { AMPERSAND, APOSTROPHE, GREATER, HASH, LESS, LETTER_G, LETTER_L, QUOTE, SEMICOLON } from "../../base/ascii.ts";
import { isChar } from "../../base/characters.ts";
import { excerpt } from "../../base/error.ts";
import type { Scanner } from "./scanner.ts";

const BEYOND_UNICODE = 0x110000;

/** At "&": reads a character reference or a predefined entity, and returns its code point. Else it returns -1. */
export function readCharacterOrPredefined(scanner: Scanner): number {
  const first = scanner.peek(1);
  if (first === HASH) return readCharacterReference(scanner);

  // The entities that need no declaration (4.6).
  if (first === LETTER_L) return scanner.skip("&lt;") ? LESS : -1;
  if (first === LETTER_G) return scanner.skip("&gt;") ? GREATER : -1;
  return scanner.skip("&amp;") ? AMPERSAND : scanner.skip("&quot;") ? QUOTE : scanner.skip("&apos;") ? APOSTROPHE : -1;
}

/** [66] CharRef, with the constraint Legal Character. */
export function readCharacterReference(scanner: Scanner): number {
  const start = scanner.pos;
  scanner.pos += "&#".length;
  const radix = scanner.skip("x") ? 16 : 10, firstDigit = scanner.pos;
  let code = 0;
  for (let digit = 0; (digit = digitValue(scanner.peek())) < radix; scanner.pos++) {
    code = Math.min(code * radix + digit, BEYOND_UNICODE);
  }
  if (scanner.pos === firstDigit) scanner.unexpected("a digit in the character reference");
  scanner.expect(";", "to end the character reference");
  if (!isChar(code)) {
    const reference = excerpt(scanner.source.decode(start, scanner.pos));
    scanner.fail("syntax", `${reference} refers to a character that is not allowed in XML`, start);
  }
  return code;
}

function digitValue(byte: number): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const letter = (byte | 0x20) - 0x61;
  return letter >= 0 && letter < 6 ? 10 + letter : 16;
}

/** Reads [68] EntityRef or [69] PEReference, and returns the name. */
export function readEntityReference(scanner: Scanner, sign: "&" | "%"): string {
  const start = scanner.pos++;
  const name = scanner.seesName() ? scanner.plainName("an entity name") : undefined;
  if (name === undefined || scanner.peek() !== SEMICOLON) {
    const escaped = sign === "&" ? "&amp;" : "&#37;";
    scanner.fail("syntax", `This "${sign}" starts no reference such as ${sign}name; so write it as ${escaped}`, start);
  }
  scanner.pos++;
  return name;
}
