import assert from "node:assert/strict";
import { diagnose, sign, signTemplate, verify } from "../../dsig/mod.ts";
import { disputedIn } from "../../edit/disputed-codes.ts";
import { Decoder } from "../../parser/encoding/decoder.ts";
import { isInstalled, outputOf, projectFile } from "../../scripts/tools.ts";
import { NEEDS_TOOLS, xmlsecVerify } from "../examples/programs.ts";
import { SINGLE_BYTE } from "../runtimes/repertoire.ts";
import { withFiles } from "../support/command.ts";
import { decode, expectFailure, latin1 } from "../support/expect.ts";
import { certify, identity } from "../support/keys.ts";
import { ENVELOPED, hmacKey, reference, signature } from "../support/templates.ts";

const RSA = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
const MULTI_BYTE = "Shift_JIS windows-31j EUC-JP ISO-2022-JP EUC-KR windows-949 GB2312 GBK GB18030 Big5 Big5-HKSCS";
const UNKNOWN_TO_JAVA = /8859-1[04]|mac/;

const documentIn = (label: string, content: string) => `<?xml version="1.0" encoding="${label}"?>\n<r>${content}</r>`;
const templateIn = (label: string, text: string, method?: string) =>
  latin1(documentIn(label, text + signature(reference("", ENVELOPED), { method, template: true })));
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

/** Each character of one or two bytes that we read, that NFC leaves alone, and that is not listed as disputed. */
function agreedText(label: string) {
  const isDisputed = disputedIn(label);
  const pairs = range(0x81, 0xfe).flatMap((lead) => range(0x40, 0xfe).map((trail) => lead << 8 | trail));
  const codes = [...range(0x3f, 0xff), ...MULTI_BYTE.includes(label) ? pairs : []];
  const standard = new TextDecoder(label);

  const spell = (code: number) => {
    if (label !== "ISO-2022-JP") return String.fromCharCode(...code > 0xff ? [code >> 8, code & 0xff] : [code]);
    return (code & 0x8080) === 0x8080 ? `\x1B$B${String.fromCharCode(code >> 8 & 0x7f, code & 0x7f)}\x1B(B` : "?";
  };
  const isOneCharacter = (bytes: Uint8Array) => {
    const text = standard.decode(bytes);
    if ([...text].length !== 1 || text === "\uFFFD" || text !== text.normalize()) return false;
    const decoder = new Decoder(label);
    decoder.fromBytes(bytes, true);
    return !decoder.fault;
  };
  return codes.filter((code) => !isDisputed(code)).map(spell).filter((text) => isOneCharacter(latin1(text))).join(" ");
}

Deno.test("xmlsec1 and Java accept a signature over every code that we do not refuse", {
  ignore: NEEDS_TOOLS.ignore || !isInstalled("javac"),
}, async () => {
  const { privateKey: key, certificate } = await identity("RSA");
  const labels = [...SINGLE_BYTE, "iso-8859-1", "iso-8859-9", "iso-8859-11", "tis-620", ...MULTI_BYTE.split(" ")];
  const files: Record<string, string | Uint8Array> = { certificate };

  for (const label of labels) {
    const text = agreedText(label);
    assert(text.length > (MULTI_BYTE.includes(label) ? 20_000 : 200), label);
    files[label] = await signTemplate(templateIn(label, text, RSA), { key });
    await xmlsecVerify(files[label], { certificate }, "--pubkey-cert-pem", "certificate")
      .catch((cause) => assert.fail(new Error(label, { cause })));
  }

  const known = labels.filter((label) => !UNKNOWN_TO_JAVA.test(label));
  await withFiles(files, (_, folder) => {
    const paths = known.flatMap((label) => ["certificate", label]);
    const verdicts = outputOf(["java", projectFile("tests/dsig/CheckSignatures.java"), ...paths], folder).split(/\s+/);
    assert.deepEqual(known.filter((_, i) => verdicts[i] !== "true"), []);
  });
});

/** Bytes that iconv or Java reads otherwise, and the character at which that begins for us. */
const DISPUTED = [
  ["Shift_JIS", "\x81\x60", "FF5E"],
  ["Shift_JIS", "\x87\x40", "2460"],
  ["Shift_JIS", "\x83\x5C\xB1\\", "005C"],
  ["EUC-JP", "\x8F\xB0\xA1\xA1\xC1", "FF5E"],
  ["ISO-2022-JP", "\x1B$B\x30\x21\x21\x41\x1B(B", "FF5E"],
  ["ISO-2022-JP", "\x1B(I\x31\x1B(B", "FF71"],
  ["EUC-KR", "\xA7\xD9", "2126"],
  ["EUC-KR", "\x8C\x63", "B620"],
  ["GB2312", "\xA1\xA4", "00B7"],
  ["GBK", "\x81\x30\x89\x38", "00DF"],
  ["GB18030", "\x81\x30\x89\x38\x80", "20AC"],
  ["Big5", "\xA1\x45", "2027"],
  ["KOI8-U", "\xAE", "045E"],
  ["windows-1252", "\x81", "0081"],
  ["TIS-620", "\xA1\xE8\xD8", "0E48"],
  ["windows-1255", "\xE1\xCC", "05BC"],
  ["windows-1258", "e\xEC", "0065"],
  ["windows-1258", "\xD3\xDE", "0303"],
];

Deno.test("a template that others read otherwise is refused, with the character and its place", async () => {
  for (const [label, text, character] of DISPUTED) {
    const message = new RegExp(`${label}.*U\\+${character}.*UTF-8`);
    const error = await expectFailure(() => signTemplate(templateIn(label, text), { hmacKey }), "encoding", message);
    assert.equal(error.line, 2);
  }
});

Deno.test("conversion to UTF-8 is refused only where it might break an earlier signature", async () => {
  const earlier = `<a Id="a">1</a>${signature(reference("#a", "", '<a Id="a">1</a>'))}`;
  const signIn = (label: string, content: string) =>
    sign(latin1(documentIn(label, `<b Id="b"/>${content}`)), { hmacKey, ids: ["b"] });

  for (const [label, text] of DISPUTED) {
    await expectFailure(() => signIn(label, text + earlier), "encoding", /earlier signature.*UTF-8/);
    assert.equal((await verify(await signIn(label, text), { hmacKey })).length, 1);
    assert.equal((await verify(await signIn(label, earlier), { hmacKey })).length, 2);
    assert.deepEqual(await diagnose(latin1(documentIn(label, text + earlier)), { hmacKey }), []);
  }
});

Deno.test("keepEncoding writes a reference for a disputed character, and refuses where none can stand", async () => {
  const keep = (source: string | Uint8Array, content = "") =>
    sign(source, { hmacKey, keepEncoding: true, objects: [{ content }] });

  const signed = decode(await keep(documentIn("KOI8-U", "ў"), '<x a="Ў"/>'));
  assert.match(signed, /<r>&#1118;<.*a="&#1038;"/s);

  await expectFailure(() => keep(latin1(documentIn("KOI8-U", "\xAE"))), "encoding", /U\+045E.*UTF-8/);
  await expectFailure(() => keep(documentIn("KOI8-U", "<ў/>")), "encoding", /U\+045E.*UTF-8/);
  await expectFailure(() => keep(documentIn("TIS-620", ""), "<!--ก\u0E48\u0E38-->"), "encoding", /U\+0E48.*UTF-8/);
});

Deno.test("a name that is filled in has references for what Japanese encodings read otherwise", async () => {
  const { privateKey: key, spki } = await identity("RSA");
  const after = "<KeyInfo><X509Data><X509SubjectName/></X509Data></KeyInfo>";
  const unsigned = signature(reference("", ENVELOPED), { method: RSA, after, template: true });

  for (const [label, shift] of [["Shift_JIS", ""], ["ISO-2022-JP", "\x1B(J"]]) {
    const template = latin1(documentIn(label, shift + unsigned));
    const signed = await signTemplate(template, { key, certificate: certify(spki, "a,b~ｶ") });
    assert.match(decode(signed), />CN=a&#92;,b&#126;&#65398;</);
  }
});
