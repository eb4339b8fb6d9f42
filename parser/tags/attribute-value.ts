// Attribute-value normalization (XML 1.0, 3.3.3).
import { AMPERSAND, LESS, SPACE } from "../../base/ascii.ts";
import type { Bytes } from "../../base/bytes.ts";
import { limitError } from "../../base/limits.ts";
import type { Entities } from "../entities/entities.ts";
import { readCharacterOrPredefined, readEntityReference } from "../scanning/references.ts";
import { allCharsExcept } from "../scanning/runs.ts";
import { END, type Scanner } from "../scanning/scanner.ts";

const VALUE_CHARS = /* @__PURE__ */ allCharsExcept("\"'<&");

/**
 * Reads the rest of a [10] AttValue and appends it to `value`, with references replaced and each literal white space
 * character as a space. Without `entities`, references to declared entities are only checked for their form.
 */
export function readAttributeValue(tag: Scanner, delimiter: number, value: Bytes, entities?: Entities): void {
  const first = value.length;
  let scanner = tag;
  while (true) {
    const start = scanner.pos, stop = scanner.skipRun(VALUE_CHARS);
    scanner.copy(start, scanner.pos, value, true);
    if (stop === delimiter && scanner === tag) break;
    if (stop === END) {
      if (scanner === tag) scanner.unexpected("the closing quote of the attribute value");
      scanner = entities!.close(scanner);
      if (value.length - first > tag.limits.tokenBytes) throw limitError("The size of a tag", tag.limits, "tokenBytes");
    } else if (stop === LESS) {
      scanner.fail("syntax", 'An attribute value must not hold "<"; write &lt; or add the closing quote');
    } else if (stop === AMPERSAND) {
      const at = scanner.pos, code = readCharacterOrPredefined(scanner);
      if (code >= 0) value.pushCodePoint(code);
      else {
        const name = readEntityReference(scanner, "&");
        if (entities) scanner = entities.openGeneral(name, scanner, at, true);
      }
    } else value.push(scanner.character());
  }
  tag.pos++;
}

/** For every type but CDATA: appends the span without spaces at its ends, and with each run of them as one. */
export function collapseSpaces({ data }: Bytes, start: number, end: number, value: Bytes): void {
  const first = value.length;
  for (let at = start; at < end; at++) {
    if (data[at] === SPACE) continue;
    if (value.length > first && data[at - 1] === SPACE) value.push(SPACE);
    value.push(data[at]);
  }
}
