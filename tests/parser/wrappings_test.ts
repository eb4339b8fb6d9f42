import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { canonicalize } from "../../mod.ts";
import { encode, expectError, expectFailure, expectForm, latin1 } from "../support/expect.ts";
import { throughStream } from "../support/streams.ts";

const items = Array.from({ length: 40 }, (_, i) => `<p:item id="i${i * 7919}">Zoë &amp; ${i ** 5}</p:item>`).join("");
const XML = `<p:order xmlns:p="https://example.org/orders">${items}</p:order>`;
const DECLARED = `<?xml version="1.0"?>\n${XML}`;

const base64 = (data: string | Uint8Array) => Buffer.from(data).toString("base64");
const escapeForHtml = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

const MISTAKES: [RegExp, (string | Uint8Array)[]][] = [
  [/looks like base64; decode it first, and inflate/, [
    base64(XML),
    base64("<a/>"),
    base64(`\uFEFF${DECLARED}`),
    base64(Buffer.from(`\uFEFF${XML}`, "utf16le")),
    `\n  ${base64(DECLARED).replace(/.{64}/g, "$&\r\n")}\n`,
    base64(gzipSync(XML)),
    base64(deflateRawSync(XML)),
    base64(deflateRawSync(XML)).replaceAll("+", " "),
    deflateRawSync(XML).toString("base64url"),
  ]],
  [/looks like URL-encoded text; decode/, [
    encodeURIComponent(XML),
    encodeURIComponent(`<a>${"www.example.org ".repeat(40)}</a>`),
    encodeURIComponent(encodeURIComponent(DECLARED)),
    encodeURIComponent(base64(deflateRawSync(XML))),
    `${new URLSearchParams({ message: base64(XML) })}`,
    `https://example.org/login?${new URLSearchParams({ message: base64(deflateRawSync(XML)) })}`,
  ]],
  [/looks like gzip; decompress/, [gzipSync(XML), gzipSync(XML).toString(), gzipSync(XML).toString("latin1")]],
  [/looks like compressed data; decompress/, [deflateSync(XML)]],
  [/escaped for HTML; unescape/, [escapeForHtml(XML), escapeForHtml(escapeForHtml(XML)), "&#60;a/>", "&#x3C;a/>"]],
  [/JSON.*JSON\.parse/, [
    JSON.stringify(XML),
    JSON.stringify({ xml: XML }, null, 2),
    JSON.stringify(XML).slice(1, -1),
    JSON.stringify(DECLARED).slice(1, -1),
    XML.replaceAll("<", "\\u003c"),
    "<a><\\/a>",
    "<?xml version='1.0'?>\\n<a/>",
  ]],
  [/looks like a file name or URL; pass its content/, [
    "order.xml",
    "My Orders/März 2020.XML\n",
    "../order",
    "/var/spool/IncomingOrders/first",
    "C:\\orders\\first.wsdl",
    "https://example.org/metadata",
  ]],
];

Deno.test("XML in a wrapping, or the name of its file, gets a message with the remedy", async () => {
  for (const [message, inputs] of MISTAKES) for (const input of inputs) await expectError(input, "syntax", message);
});

Deno.test("JSON without XML, a PDF and a table get no remedy that would not help", async () => {
  for (const input of ['{"error":"invalid_token"}', "%PDF-1.4\n", "name,site\nAda,example.org"]) {
    await expectError(input, "syntax", /root element, but found/);
  }
});

Deno.test("compressed bytes that do not begin as UTF-8 are a fault of the encoding", async () => {
  await expectError(latin1("\xb3\x49\xd4\xb7\x03\x00"), "encoding", /compressed/);
  await expectError(latin1("\xe9t\xe9<a/>"), "encoding", /0xE9 is not valid UTF-8/);
});

Deno.test("the error is the same however a stream is cut, and under a small limit", async () => {
  const options = { limits: { tokenBytes: 40 } };
  for (const input of MISTAKES.flatMap(([, inputs]) => inputs)) {
    const bytes = typeof input === "string" ? encode(input) : input;
    const { message, line, column } = await expectFailure(() => canonicalize(bytes, options), "syntax", /./);
    for (const size of [3, 255, 257]) {
      await assert.rejects(throughStream(bytes, [size], options), { message, line, column });
    }
  }
});

Deno.test("a later byte that cannot be decoded does not outrank the mistake", async () => {
  await expectError(latin1("order.xml\xff"), "syntax", /file name/, { encoding: "us-ascii" });
});

Deno.test("the message holds nothing of the input", () => {
  const messages = [XML, DECLARED, "<secret/>"].map((text) => {
    try {
      canonicalize(base64(text));
    } catch (error) {
      return String(error);
    }
  });
  assert.match(messages[0]!, /base64/);
  assert.equal(new Set(messages).size, 1);
});

Deno.test("other text is taken for no wrapping, and a document may hold any of them", async () => {
  for (const text of ["Not found", "Internal Server Error.", "x<a b='%20'/>", "PHP Warning: no file", "404"]) {
    await expectError(text, "syntax", /to start the root element, but found "."$/);
  }
  await expectForm('<a>\\"%3C PGEvPg== &lt;</a>', '<a>\\"%3C PGEvPg== &lt;</a>');
});
