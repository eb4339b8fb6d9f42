// Faults of decoding need a rare byte at a rare place, so they have generators that aim at them.
import assert from "node:assert/strict";
import fc from "fast-check";
import { canonicalizeToString, XmlError } from "../../../mod.ts";
import { throughStream } from "../../../tests/support/streams.ts";
import { modelsWithout } from "../../generators/models.ts";
import { PLAIN, spell, spellingsWith } from "../../generators/spelling.ts";
import { attempt, property } from "../property.ts";

const narrowModels = modelsWithout("rare-characters", "odd-uris");
const encoded = spellingsWith("encodings", "combining-encodings");

export const cutEncodings = property(
  "cut-encodings",
  fc.tuple(narrowModels, encoded, fc.integer({ min: 1, max: 3 })),
  async (input) => {
    const [model, spelling, size] = input;
    const { bytes, options } = spell(model, spelling);
    const comments = true;
    const expected = canonicalizeToString(spell(model, PLAIN).bytes, { comments });
    assert.equal(await throughStream(bytes, [size], { ...options, comments }), expected);
  },
  2,
);

/** The bytes on both sides of each boundary in the table of well-formed UTF-8. */
const sequences = fc.tuple(
  fc.constantFrom(0x80, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xec, 0xed, 0xee, 0xef, 0xf0, 0xf4, 0xf5),
  fc.array(fc.constantFrom(0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbd, 0xbe, 0xbf, 0xc0), { maxLength: 3 }),
).map(([lead, rest]) => [lead, ...rest]);

const places = fc.constantFrom(["<a>", "</a>"], ['<a b="', '"/>'], ["<a><![CDATA[", "]]></a>"], ["<a/><!--", "-->"], [
  "<a/><?p ",
  "?>",
]);

export const utf8Edges = property(
  "utf8-edges",
  fc.tuple(places, fc.nat(7), sequences),
  async ([[open, close], offset, sequence]) => {
    const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
    const bytes = Uint8Array.from([...encode(open + "x".repeat(offset)), ...sequence, ...encode(close)]);
    // Bytes are UTF-8 if they come back unchanged from the platform's decoder and encoder.
    const text = new TextDecoder().decode(bytes);
    const isValid = encode(text).join() === bytes.join() && !/[\uFFFE\uFFFF]/.test(text);
    assert.equal(!(await attempt(() => canonicalizeToString(bytes)) instanceof XmlError), isValid);
    return isValid ? undefined : "refused";
  },
);
