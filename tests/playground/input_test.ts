import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { LARGEST_DOCUMENT } from "../../playground/messages.ts";
import { bracketed, report } from "./reports.ts";

// Its base64 has a plus, a slash and padding.
const XML = '<a b="1 + 1">é ~~~ ??? 100%41</a>';
const base64 = (content) => Buffer.from(content).toString("base64");
const field = encodeURIComponent(base64(XML));

const WRAPPED = {
  "base64": base64(XML),
  "base64 in lines": ` ${base64(XML).replace(/.{16}/g, "$&\r\n")}\n`,
  "base64url": Buffer.from(XML).toString("base64url"),
  "base64 twice": base64(base64(XML)),
  "URL-encoded base64": field,
  "twice URL-encoded base64": encodeURIComponent(field),
  "URL-encoded XML": encodeURIComponent(XML),
  "XML through encodeURI": encodeURI(XML),
  "a form body": `RelayState=%2Fhome&SAMLResponse=${field}&x=1`,
  "a form body that was decoded": `SAMLResponse=${base64(XML)}`,
  "a WS-Federation form": new URLSearchParams({ wa: "wsignin1.0", wresult: XML }).toString(),
  "a listing of developer tools": `SAMLResponse: ${base64(XML)}\nRelayState: /home`,
  "a curl command": `curl 'https://sp.example/acs' --data-raw 'SAMLResponse=${field}' --compressed`,
  "a redirect URL": `https://sp.example/?SAMLResponse=${encodeURIComponent(base64(deflateRawSync(XML)))}#top`,
  "a request line": `GET /sso?SAMLRequest=${encodeURIComponent(base64(deflateRawSync(XML)))} HTTP/1.1`,
  "zlib in base64": base64(deflateSync(XML)),
  "a gzip file": new Uint8Array(gzipSync(XML)),
  "a file of base64": new Uint8Array(Buffer.from(`${base64(XML)}\r\n`)),
  "a UTF-16 file of base64": new Uint8Array(Buffer.from(`\uFEFF${base64(XML)}`, "utf16le")),
};

for (const [name, input] of Object.entries(WRAPPED)) {
  Deno.test(`the XML is found in ${name}`, async () => {
    const { sheets, notes } = await report("canonicalize", [input]);
    assert.deepEqual(sheets[0]?.columns.map(({ text }) => text), [XML, XML], notes[0].text);
  });
}

Deno.test("a file is shown in its own encoding", async () => {
  const declared = (encoding, ...bytes) =>
    Buffer.concat([
      Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><a>`),
      Buffer.from(bytes),
      Buffer.from("</a>"),
    ]);
  const files = [
    [declared("ISO-8859-1", 0xe9, 0x80), "é\x80"],
    [declared("windows-1252", 0xe9, 0x80), "é€"],
    [declared("Shift_JIS", 0x93, 0xfa), "日"],
    [Buffer.from("\uFEFF<a>é😀</a>"), "é😀"],
    [Buffer.from("\uFEFF<a>é😀</a>", "utf16le"), "é😀"],
    [Buffer.from("\uFEFF<a>é😀</a>", "utf16le").swap16(), "é😀"],
  ];
  for (const [bytes, text] of files) {
    const [source, form] = (await report("canonicalize", [new Uint8Array(bytes)])).sheets[0].columns;
    assert.equal(source.text.replace(/^<\?.*\?>/, ""), `<a>${text}</a>`);
    assert.equal(form.text, `<a>${text}</a>`);
  }
});

Deno.test("what is not XML, or is too much, is refused by name", async () => {
  const bomb = base64(deflateRawSync(Buffer.alloc(LARGEST_DOCUMENT + 1, "<"), { level: 1 }));
  const cases = [
    ["Dear reader, hello!", /not XML, which starts with/],
    [base64("Go away, reader!"), /After decoding \(base64\).*cut short/],
    ["SAMLResponse=&RelayState=1", /After decoding \(field SAMLResponse\)/],
    ["200 OK <a>%41</a>", /root element/],
    [new Uint8Array(0), /empty/],
    [bomb, /inflates to too much.*32 MiB/],
    [new Uint8Array(LARGEST_DOCUMENT + 1), /too large.*32 MiB/],
  ];
  for (const [input, message] of cases) assert.match((await report("canonicalize", [input])).notes[0].text, message);
});

Deno.test("an error is marked at its line and column, whatever ends the lines", async () => {
  const { notes, sheets } = await report("canonicalize", [base64("<a>\r\n<b/>\r<c>😀é</d></a>")]);
  assert.match(notes[0].title, /line 3, column 6$/);
  assert.equal(bracketed(sheets[0].columns[0], "fault"), "<a>\r\n<b/>\r<c>😀é«<»/d></a>");
});

Deno.test("the place of an XPath error is not taken for one in the document", async () => {
  const { notes, sheets } = await report("canonicalize", ["<a><b/></a>"], { part: "nodes", selector: "//b[" });
  assert.equal(notes[0].tone, "bad");
  assert.equal(bracketed(sheets[0].columns[0], "fault"), "<a><b/></a>");
});
