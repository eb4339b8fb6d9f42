import fc from "fast-check";

/** One change to some bytes. Its offsets wrap around, so it fits any input. */
interface Damage {
  kind: "insert" | "replace" | "delete" | "repeat" | "move" | "cut";
  at: number;
  length: number;
  bytes: number[];
}

export const FRAGMENTS: number[][] = [
  ..."<>&;\"'=:/[]()|,*%#!?- \r\n\0\x7F",
  ...[
    "]]>",
    "<![CDATA[",
    "<!--",
    "-->",
    "--",
    "<?",
    "?>",
    "<?xml ",
    "</a>",
    "<a>",
    "<a/>",
    "<!---->",
    "&#0;",
    "&#xD800;",
    "&#x110000;",
  ],
  ...[
    "&e0;",
    "%p0;",
    "&logo;",
    "&#",
    " a='1'",
    " xmlns='r'",
    " xmlns:p=''",
    " xmlns:xml='urn:a'",
    " xmlns:xmlns='urn:a'",
    "xml:",
    "z:",
  ],
  ...[
    "<!DOCTYPE a>",
    "<!ENTITY e0 '&e0;'>",
    "<!ENTITY e0 '<a>'>",
    "<![INCLUDE[",
    " standalone='yes'",
    "\uFFFE",
    "\u0301",
    "::",
    "//",
    "$",
  ],
].map((text) => [...new TextEncoder().encode(text)]);
export const MALFORMED_UTF_8: number[][] = [
  [0xc0, 0xbc],
  [0xe0, 0x80, 0xbc],
  [0xed, 0xa0, 0x80],
  [0xf4, 0x90, 0x80, 0x80],
  [0xe2, 0x82],
  [
    0x80,
  ],
  [0xff],
];

const damage: fc.Arbitrary<Damage> = fc.record({
  kind: fc.constantFrom(
    "insert",
    "insert",
    "insert",
    "replace",
    "replace",
    "delete",
    "delete",
    "repeat",
    "move",
    "cut",
  ),
  at: fc.noBias(fc.nat(1_000_000)),
  length: fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 60 })),
  bytes: fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom(...FRAGMENTS) },
    { weight: 1, arbitrary: fc.constantFrom(...MALFORMED_UTF_8) },
    { weight: 2, arbitrary: fc.nat(255).map((byte) => [byte]) },
  ),
});

export function damages(minLength: number): fc.Arbitrary<Damage[]> {
  return fc.array(damage, { minLength, maxLength: 2 });
}

export function damaged(original: Uint8Array, changes: readonly Damage[]): Uint8Array {
  const result = [...original];
  for (const { kind, length, bytes, ...change } of changes) {
    const at = change.at % (result.length + 1);
    if (kind === "insert" || kind === "replace") result.splice(at, kind === "insert" ? 0 : bytes.length, ...bytes);
    else if (kind === "repeat") result.splice(at, 0, ...result.slice(at, at + length));
    else if (kind === "move") result.splice((change.at >> 4) % (result.length + 1), 0, ...result.splice(at, length));
    else result.splice(at, kind === "cut" ? result.length : length);
  }
  return Uint8Array.from(result);
}
