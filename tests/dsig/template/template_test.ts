import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { signTemplate, type TemplateOptions, verify } from "../../../dsig/mod.ts";
import { covered } from "../../support/covered.ts";
import { decode, encode, expectFailure, latin1 } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";
import { DSIG, ENVELOPED, filter, hmacKey, reference, signature, transform, xpath } from "../../support/templates.ts";

const ECDSA = "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256";
const A = '<a Id="a">1</a>';
const blank = (references: string, options = {}) => signature(references, { template: true, ...options });
const filled = async (xml: string, options: TemplateOptions = {}) =>
  decode(await signTemplate(xml, { hmacKey, ...options }));

Deno.test("the values are filled in, and every other byte stays", async () => {
  const around = (markup: string) => `\uFEFF<?xml version='1.0'?>\r\n<r  b='&#233;'>${A}${markup}<!-- c --></r >`;
  const template = around(blank(reference("#a", "")));
  const expected = around(signature(reference("#a", "", A)));
  assert.equal(await filled(template), expected);
  assert.equal(await filled(template.replace(/<(\w+Value)><\/\w+>/g, "<$1/>")), expected);
});

Deno.test("a template keeps its encoding", async () => {
  const utf16 = (text: string, high: number) =>
    Uint8Array.from([...`\uFEFF${text}`].flatMap((character) => {
      const bytes = [character.charCodeAt(0) >> 8, character.charCodeAt(0) & 0xff];
      return high === 0 ? bytes : bytes.reverse();
    }));
  // The last three have a trail byte or a half that is "<" or ">".
  const cases: [string, string, string, (text: string) => Uint8Array][] = [
    ["ISO-8859-1", "\xF1", "ñ", latin1],
    ["Shift_JIS", "\x93\xFA", "日", latin1],
    ["ISO-2022-JP", "\x1B$B<>\x1B(B", new TextDecoder("iso-2022-jp").decode(latin1("\x1B$B<>")), latin1],
    ["UTF-16", "\u3C3E", "\u3C3E", (text) => utf16(text, 0)],
    ["UTF-16", "\u3C00", "\u3C00", (text) => utf16(text, 1)],
  ];
  for (const [label, written, character, bytesOf] of cases) {
    const around = (markup: string) => `<?xml version="1.0" encoding="${label}"?><r>${written}${markup}${written}</r>`;
    const template = around(blank(reference("", ENVELOPED))).replace("<DigestValue></DigestValue>", "<DigestValue/>");
    const expected = around(signature(reference("", ENVELOPED, `<r>${character}${character}</r>`)));
    assert.deepEqual(await signTemplate(bytesOf(template), { hmacKey }), bytesOf(expected), label);
  }
});

Deno.test("values are made in the order in which they cover each other", async () => {
  const manifest = `<Object><Manifest Id="m">${reference("x.txt", "")}</Manifest></Object>`;
  const outer = blank(reference("", ENVELOPED));
  const counter = blank(reference("#v", transform(`${DSIG}base64`)));
  const inner = blank(reference("#m", ""), { after: manifest }).replace("<SignatureValue", '$& Id="v"');
  const options = { resolveReference: () => "x" };

  const xml = await filled(`<r>${outer}${counter}${inner}</r>`, options);
  assert.equal((await verify(xml, { hmacKey, manifests: true, ...options })).length, 3);
  assert(xml.includes(createHash("sha256").update("x").digest("base64")));
});

Deno.test("a given digest of something outside the document is not judged", async () => {
  const given = reference("unknown.bin", transform("urn:unknown"), "x", "urn:hash");
  assert.equal(
    await filled(`<r>${A}${blank(given + reference("#a", ""))}</r>`),
    `<r>${A}${signature(given + reference("#a", "", A))}</r>`,
  );
});

Deno.test("a given digest within the document stays if it is right, or cannot be judged", async () => {
  const inManifest = (content?: string) =>
    `<Manifest xmlns="${DSIG}" Id="m">${reference("#a", "", content)}</Manifest>`;
  const given = [
    reference("#a", "", A),
    reference("#a", xpath("1"), A),
    reference("#m", "", inManifest(A)),
    reference("#a", transform("urn:unknown"), "x"),
    reference("#a", "", "x", "urn:hash"),
    reference(undefined, "", "x"),
  ].join("");
  assert.equal(
    await filled(`<r>${A}${blank(given, { after: `<Object>${inManifest()}</Object>` })}</r>`),
    `<r>${A}${signature(given, { after: `<Object>${inManifest(A)}</Object>` })}</r>`,
  );

  const ofItself = `<r>${blank(reference("", "", "<r></r>"))}</r>`;
  await expectFailure(() => filled(ofItself), "signature", /given for the reference "" does not match/);
});

Deno.test("signatures chooses which are filled, among all that there are", async () => {
  const [unsigned, done] = [blank(reference("#a", "")), signature(reference("#a", "", A))];
  const template = `<r>${A}${done}${unsigned}${unsigned}</r>`;
  const only = (wanted: number) => ({ signatures: (_: unknown, index: number) => index === wanted });

  assert.equal(await filled(template, only(2)), `<r>${A}${done}${unsigned}${done}</r>`);
  assert.equal(await filled(await filled(template, only(2)), only(1)), `<r>${A}${done.repeat(3)}</r>`);
  await expectFailure(() => filled(template, only(0)), "signature", /signatures chooses no Signature/);
});

Deno.test("an empty X509Certificate is filled before it is digested", async () => {
  const { privateKey: key, certificate, certificateDer } = await identity("P-256");
  const after = '<KeyInfo Id="k"><X509Data><X509Certificate/></X509Data></KeyInfo>';
  const signed = await signTemplate(blank(reference("#k", ""), { method: ECDSA, after }), { key, certificate });
  const [{ references: [{ element }] }] = await verify(signed, { keys: [certificate] });
  assert.equal(element!.textContent, btoa(String.fromCharCode(...certificateDer)));
});

Deno.test("a faulty template is refused before the key is used", async () => {
  const signer = { algorithm: ECDSA, sign: () => assert.fail("the key was used") };
  const ecdsa = (references: string, after = "") => blank(references, { method: ECDSA, after });
  const good = ecdsa(reference("#a", ""));
  const manifest = (id: string, uri: string) =>
    `<Object><Manifest Id="${id}">${reference(uri, "")}</Manifest></Object>`;
  const cases: [string, string, RegExp][] = [
    ["", "signature", /nothing to fill/],
    [signature(reference("#a", "", A)), "signature", /nothing to fill/],
    [good.replace("<SignatureValue>", "$&<x/>"), "signature", /text only/],
    [good + ecdsa(reference("", "")), "signature", /circle/],
    [good + ecdsa(reference("", ENVELOPED)).repeat(2), "signature", /circle/],
    [ecdsa(reference("#m", ""), manifest("m", "#n") + manifest("n", "#m")), "signature", /circle/],
    [good + ecdsa(reference("#none", "")), "selection", /No element has the ID/],
    [good + ecdsa(reference("x.txt", "")), "signature", /resolveReference/],
    [good + blank(reference("#a", "")), "signature", /does not fit/],
    [good + signature(reference("", ENVELOPED, "")), "selection", /would break/],
    [good + ecdsa(reference("#a", "", "stale")), "signature", /"#a" does not match.*leave it empty/],
    [ecdsa(reference("#m", ""), manifest("m", "#a").replace("<DigestValue>", "$&AAAA")), "signature", /not match/],
    [ecdsa(reference("#none", "", A)), "selection", /No element has the ID/],
    [ecdsa(reference("#a", xpath("self::none"))), "selection", /selects nothing/],
    [ecdsa(reference("#a", filter(["intersect", "//none"]) + transform(`${DSIG}base64`))), "selection", /nothing/],
    [ecdsa(reference("#a", xpath("0") + transform("urn:constant"))), "selection", /selects nothing/],
  ];
  const options = { signer, allow: ["xpath" as const], transforms: { "urn:constant": () => encode("x") } };
  for (const [markup, code, message] of cases) {
    await expectFailure(() => signTemplate(`<r>${A}${markup}</r>`, options), code, message);
  }
});

Deno.test("an XPath whose choice depends on the values is a circle too", async () => {
  const template = `<r>${blank(reference("", xpath("self::r or self::text() and string-length() = 44")))}</r>`;
  await expectFailure(() => filled(template, { allow: ["xpath"] }), "signature", /circle/);
});

Deno.test("a batch is signed in one call, and the caller's buffer may change meanwhile", async () => {
  const forms = Array.from({ length: 300 }, (_, i) => `<i Id="i${i}"></i>`);
  const bytes = encode(`<r>${forms.map((form, i) => form + blank(reference(`#i${i}`, ""))).join("")}</r>`);
  const signing = signTemplate(bytes, { hmacKey });
  bytes.fill(0);
  assert.deepEqual(await covered(await signing), forms);
});
