// The legacy bytes here were checked with iconv.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { canonicalize, canonicalizeToString } from "../../mod.ts";
import { encode, expectError, expectFailure, expectForm, latin1 } from "../support/expect.ts";

const declared = (label: string, content: string) =>
  latin1(`<?xml version="1.0" encoding="${label}"?><a>${content}</a>`);
const utf16le = (text: string) => Uint8Array.from(Buffer.from(text, "utf16le"));
const utf16be = (text: string) => Uint8Array.from(Buffer.from(text, "utf16le").swap16());

Deno.test("UTF-16 is read in both byte orders, by its mark or its declaration", async () => {
  for (const utf16 of [utf16le, utf16be]) {
    await expectForm(utf16("\uFEFF<a>\uFEFF😀\uFFFD</a>"), "<a>\uFEFF😀\uFFFD</a>");
    await expectForm(utf16('<?xml version="1.0" encoding="UTF-16"?><a>é</a>'), "<a>é</a>");
    await expectForm(utf16("<a>é</a>"), "<a>é</a>", { encoding: "utf-16" });
    await expectError(utf16("<a/>"), "encoding", /needs a byte order mark/);
    await expectError(utf16("\uFEFF<a>\uD83Dx</a>"), "encoding", /not valid UTF-16/);
    await expectError(utf16("\uFEFF<a/> ").slice(0, -1), "encoding", /not valid UTF-16/);
  }
});

Deno.test("legacy encodings are read as their own standards have them", async () => {
  const cases = [
    ["ISO-8859-1", "\x80\xE9", "\x80é"],
    ["windows-1252", "\x80\x93", "€“"],
    ["ISO-8859-9", "\x80\xF0", "\x80ğ"],
    ["windows-1254", "\x80\xF0", "€ğ"],
    ["ISO-8859-16", "\xAA\xA4", "Ș€"],
    ["KOI8-R", "\xC4\xC1", "да"],
    ["Shift_JIS", "\x95\x5C\x7F", "表\x7F"],
    ["ISO-2022-JP", "\x1B$B\x49\x3D\x1B(B", "表"],
    ["EUC-KR", "\xB0\xA1", "가"],
    ["windows-949", "\x8C\x63", "똠"],
    ["GB18030", "\x84\x31\xA4\x37", "\uFFFD"],
  ];
  for (const [label, bytes, text] of cases) await expectForm(declared(label, bytes), `<a>${text}</a>`);
});

Deno.test("text from a legacy encoding is put in NFC, but markup and references are left alone", async () => {
  await expectForm(declared("windows-1258", "e\xEC e&#x301;"), "<a>é e\u0301</a>");
  await expectForm(declared("GB18030", "\x81\x30\xC2\x32"), "<a>\u0338</a>");
  await expectForm("<a>e\u0301</a>", "<a>e\u0301</a>");
});

Deno.test("a byte that the encoding lacks is an error at its place", async () => {
  for (const bytes of ["\xC0\xAF", "\xE0\x80\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82", "\x80"]) {
    for (const xml of [`<a>${bytes}</a>`, `<a${bytes}/>`, `<a b="${bytes}"/>`, `<!--${bytes}--><a/>`]) {
      await expectError(latin1(xml), "encoding", /not valid UTF-8/);
    }
  }
  for (
    const [label, bytes] of [["US-ASCII", "\xE9"], ["ISO-8859-3", "\xA5"], ["Shift_JIS", "\x81\x20"], [
      "EUC-KR",
      "\xB0",
    ]]
  ) {
    await expectError(declared(label, bytes), "encoding", new RegExp(`not valid ${label}`, "i"));
    assert.throws(() => canonicalize(declared(label, `\nab${bytes}`)), { line: 2, column: 3 });
  }
});

Deno.test("a mark outranks the option, and the option outranks the declaration", async () => {
  await expectForm(declared("UTF-8", "\xE9"), "<a>é</a>", { encoding: "latin1" });
  await expectForm(encode("\uFEFF<a>é</a>"), "<a>é</a>", { encoding: "latin1" });
  await expectError(
    encode('\uFEFF<?xml version="1.0" encoding="latin1"?><a/>'),
    "encoding",
    /"latin1", but the bytes are UTF-8/,
  );
  await expectError(declared("UTF-16", ""), "encoding", /8-bit encoding/);
});

Deno.test("an encoding that is not supported is named", async () => {
  await expectError(declared("x-unknown", ""), "encoding", /"x-unknown" is not supported/);
  await expectError(latin1("\xFF\xFE\0\0<\0\0\0"), "encoding", /UTF-32/);
});

Deno.test("a string is already decoded, and must hold whole characters", async () => {
  assert.equal(canonicalizeToString('\uFEFF<?xml version="1.0" encoding="UTF-16"?><a>é</a>'), "<a>é</a>");
  await expectFailure(() => canonicalize("<a>\uD800</a>"), "encoding", /surrogate/);
});
