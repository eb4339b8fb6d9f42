import assert from "node:assert/strict";
import { sign, type SignOptions, verify } from "../../../dsig/mod.ts";
import { parse } from "../../../mod.ts";
import { evaluate } from "../../../xpath/mod.ts";
import { covered } from "../../support/covered.ts";
import { decode, expectFailure, latin1 } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";
import { DSIG, ENVELOPED, hmacKey, reference, signature, transform } from "../../support/templates.ts";

const A = '<a Id="a">1</a>';
const signed = async (source: string | undefined, options: SignOptions) =>
  decode(await sign(source, { hmacKey, ...options }));
const valueAt = (xml: string | Uint8Array, path: string) =>
  evaluate(parse(xml), `string(${path})`, { namespaces: { ds: DSIG } });

Deno.test("without a prefix and with references, exactly what is listed is written", async () => {
  const references = [{ uri: "#a" }, { uri: "", transforms: ["enveloped" as const] }];
  const expected = signature(reference("#a", "", A) + reference("", ENVELOPED, `<r>${A}</r>`));
  assert.equal(
    await signed(`<r>${A}</r>`, { prefix: "", references }),
    `<r>${A}${expected.replace(`<SignedInfo xmlns="${DSIG}">`, "<SignedInfo>")}</r>`,
  );
});

Deno.test("each kind of transform reaches the digest", async () => {
  const source = '<r xmlns:p="u:p"><a Id="a">aGk=<p:b>&lt;</p:b></a><c Id="c">aGk=</c></r>';
  const namespaces = { q: "u:p" };
  const cases: [NonNullable<SignOptions["references"]>[0], string][] = [
    [{ uri: "#c", transforms: ["base64"] }, "hi"],
    [
      { uri: "#c", transforms: [{ algorithm: "exc-c14n", inclusivePrefixes: "p" }] },
      '<c xmlns:p="u:p" Id="c">aGk=</c>',
    ],
    [{ uri: "#a", transforms: [{ xpath: "parent::q:b and . = '<'", namespaces }, "c14n11"] }, "&lt;"],
    [
      { uri: "#a", transforms: [{ filter: [{ operation: "subtract", xpath: "//q:b" }], namespaces }, "exc-c14n"] },
      '<a Id="a">aGk=</a>',
    ],
  ];
  for (const [each, form] of cases) {
    const allow = ["xpath" as const];
    assert.deepEqual(await covered(await signed(source, { references: [each], allow }), { allow }), [form]);
  }
});

Deno.test("without a document, the Signature envelops its objects or is detached", async () => {
  const objects = [{ id: "o", mimeType: "text/xml", content: "<ds:x/>é" }];
  assert.deepEqual(await covered(await signed(undefined, { objects })), [
    `<ds:Object xmlns:ds="${DSIG}" Id="o" MimeType="text/xml"><ds:x></ds:x>é</ds:Object>`,
  ]);
  const resolveReference = () => "text";
  const detached = await signed(undefined, { references: [{ uri: "a.txt" }], resolveReference });
  assert.deepEqual(await covered(detached, { resolveReference }), ["text"]);
});

Deno.test("a signature can have another name, and a reference no URI", async () => {
  for (const prefix of ["ds", ""]) {
    for (const namespace of [undefined, "u:other"]) {
      const shared = { signatureName: { localName: "Auth", namespace }, omittedUri: { localName: "a" } };
      const xml = await signed(`<r xmlns="u:r">${A}</r>`, { ...shared, prefix, references: [{}] });
      assert.equal(parse(xml).root.elements("Auth")[0].namespace, namespace ?? "u:r");
      assert.deepEqual(await covered(xml, shared), ['<a xmlns="u:r" Id="a">1</a>']);
    }
  }
});

Deno.test("text stays text", async () => {
  const text = `"'><x/>&amp;\t\r\n]]>`;
  const xml = await signed("<r/>", {
    id: `s${text}`,
    references: [{ uri: "", transforms: ["enveloped"], id: `r${text}`, type: text }],
    keyInfo: { id: `k${text}`, content: "<ds:KeyName/>" },
    objects: [{ mimeType: text, content: "" }],
  });
  const paths = ["Signature/@Id", "Reference/@Id", "Reference/@Type", "KeyInfo/@Id", "Object/@MimeType"];
  assert.deepEqual(paths.map((path) => valueAt(xml, `//ds:${path}`)), [`s${text}`, `r${text}`, text, `k${text}`, text]);
  assert.deepEqual(await covered(xml), ["<r></r>"]);
});

Deno.test("an ID is written as other verifiers read it", async () => {
  const uris = { "a(1)": "#a(1)", "a'b": "#a'b", "a%41": "#a%2541", "xpointer(/)": "#xpointer%28/)" };
  for (const [id, uri] of Object.entries(uris)) {
    const form = `<a Id="${id}"></a>`;
    const xml = await signed(`<r>${form}</r>`, { ids: [id] });
    assert.deepEqual([valueAt(xml, "//@URI"), await covered(xml)], [uri, [form]]);
  }
});

Deno.test("keyValue writes the public key", async () => {
  for (const kind of ["RSA", "P-256", "P-521", "Ed25519"] as const) {
    const { privateKey: key, certificate, spki } = await identity(kind);
    for (const options of [{ key }, { key, certificate }]) {
      const xml = await sign("<a/>", { ...options, keyInfo: { keyValue: true } });
      const name = { "RSA": "Modulus", "Ed25519": "DEREncodedKeyValue" }[kind as string] ?? "PublicKey";
      const written = atob(valueAt(xml, `//*[local-name() = '${name}']`) as string);
      assert(written.length > 40 && String.fromCharCode(...spki).includes(written), kind);
    }
  }
});

Deno.test("keepEncoding writes references for what the encoding lacks", async () => {
  const source = '<?xml version="1.0" encoding="ISO-8859-1"?><r>\xF1</r>';
  const content = '<x a="é€">é€e\u0301<![CDATA[€]]></x>';
  for (const input of [source, latin1(source)]) {
    const bytes = await sign(input, { hmacKey, keepEncoding: true, ids: ["o"], objects: [{ id: "o", content }] });
    assert(String.fromCharCode(...bytes).startsWith(source.replace("</r>", "<ds:Signature")));
    const [{ references: [{ element }] }] = await verify(bytes, { hmacKey });
    assert.deepEqual([element!.textContent, element!.elements()[0].getAttribute("a")], ["é€e\u0301€", "é€"]);
  }

  const keep = (xml: string, content = "") =>
    sign(latin1(xml), { hmacKey, keepEncoding: true, objects: [{ content }] });
  await expectFailure(() => keep(source, "<!--€-->"), "encoding", /U\+20AC/);
  await expectFailure(() => keep('<?xml version="1.0" encoding="Shift_JIS"?><r/>'), "encoding", /single-byte/);
  const wide = await sign('<?xml version="1.0" encoding="UTF-16"?><r>€</r>', { hmacKey, keepEncoding: true });
  assert.deepEqual([[...wide.subarray(0, 4)], await covered(wide)], [[0xff, 0xfe, 0x3c, 0], ["<r>€</r>"]]);
});

Deno.test("bad input is refused before the key is used", async () => {
  const algorithm = "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256";
  const signer = { algorithm, sign: () => assert.fail("the key was used") };
  const object = (content: string) => ({ objects: [{ content }] });
  const cases: [SignOptions, string, RegExp][] = [
    [object("<b>"), "syntax", /objects\[0\] must be well-formed/],
    [object("</ds:Object><ds:Object>"), "syntax", /balanced/],
    [object("</content><content>"), "syntax", /balanced/],
    [{ objects: [{ content: "<!--" }, { content: "-->" }] }, "syntax", /objects\[0\]/],
    [{ keyInfo: { content: "<q:b/>" } }, "namespace", /keyInfo/],
    [{ id: "a" }, "selection", /ID "a" is already/],
    [object('<b ID="a"/>'), "selection", /ID "a" is already/],
    [{ id: "s", objects: [{ id: "s", content: "" }] }, "selection", /ID "s"/],
    [{ references: [{ uri: "" }] }, "signature", /circle/],
    [{ references: [{}] }, "signature", /omittedUri/],
    [{ references: [{ uri: "#a", transforms: [{ xpath: "1" }] }] }, "policy", /"xpath"/],
    [{ references: [{ uri: "#a", transforms: [{ xpath: "self::b" }] }], allow: ["xpath"] }, "selection", /nothing/],
  ];
  for (const [options, code, message] of cases) {
    await expectFailure(() => sign(`<r>${A}</r>`, { signer, ...options }), code, message);
  }

  const wrong = [
    { references: [] },
    { references: [{ uri: "" }], ids: ["a"] },
    { references: [{ uri: "", transforms: ["xslt"] }] },
    { references: [{ uri: "", transforms: [{ xpath: "1", namespaces: { ds: "u:p" } }] }] },
    { references: [{ url: "" }] },
    { objects: [{ id: "o" }] },
    { keyInfo: {} },
    { keyInfo: { keyValue: true } },
    { prefix: "a:b" },
    { id: "\0" },
  ];
  for (const options of wrong) await assert.rejects(sign("<r/>", { signer, ...options } as never), TypeError);
  await assert.rejects(sign(undefined, { signer }), TypeError);
});

Deno.test("nothing is signed that verify would refuse under the same limits", async () => {
  const once = await signed(`<r>${A}</r>`, { ids: ["a"] });
  const large = `<r><a Id="a">${"x".repeat(9000)}</a></r>`;
  const cases: [string, SignOptions, RegExp][] = [
    [once, { limits: { signatures: 1 } }, /signatures/],
    [large, { limits: { transforms: 1 } }, /transforms/],
    [large, { limits: { depth: 4 } }, /depth/],
    [large, { ids: ["a", "a"], limits: { references: 1 } }, /references/],
    [large, { ids: ["a", "a", "a"], limits: { amplificationThreshold: 0, digestAmplification: 2 } }, /digestAmpl/],
  ];
  for (const [source, options, message] of cases) await expectFailure(() => signed(source, options), "limit", message);
});

Deno.test("an earlier signature is shown to survive, or the new one is refused", async () => {
  const sha224 = "http://www.w3.org/2001/04/xmldsig-more#sha224";
  const method = sha224.replace("#", "#rsa-");
  const readable = [
    signature(reference("#a", "", A, sha224), { method }),
    signature(reference("#xpointer(//*[@Id = 'a'])", "", A)).replace(/(<\/?)Signature\b/g, "$1Auth"),
  ];
  for (const earlier of readable) {
    const source = `<r>${A}${earlier}</r>`;
    await expectFailure(() => signed(source, { ids: ["a"] }), "selection", /would break signature 1/);
    assert.deepEqual(await covered(await signed(source, {}), { signatures: ({ prefix }) => prefix === "ds" }), [source
      .replace(`<SignedInfo xmlns="${DSIG}">`, "<SignedInfo>")]);
  }

  for (const unreadable of [reference("#a", transform("urn:unknown"), A), reference(undefined, "", A)]) {
    await expectFailure(() => signed(`<r>${A}${signature(unreadable)}</r>`, {}), "selection", /cannot be read/);
  }

  const envelop = async (options: SignOptions) =>
    signed(undefined, { objects: [{ id: "o", content: await signed(A, options) }] });
  assert.equal((await verify(await envelop({ ids: ["a"] }), { hmacKey })).length, 2);
  await expectFailure(() => envelop({}), "selection", /would break/);
});

Deno.test("a signature that content brings is kept whole, whatever stands beside it", async () => {
  const [whole, byId] = [await signed(A, {}), await signed(A, { ids: ["a"] })];
  const envelop = (content: string) => signed(undefined, { objects: [{ id: "o", content }] });
  assert.equal((await verify(await envelop(`${byId}<note/>`), { hmacKey })).length, 2);
  await expectFailure(() => envelop(`${whole}<note/>`), "selection", /would break/);
  await expectFailure(() => signed("<r/>", { keyInfo: { content: whole } }), "selection", /would break/);
  await expectFailure(() => envelop(byId.replace(` xmlns:ds="${DSIG}"`, "")), "selection", /might break/);
});

Deno.test("content may repeat an ID of its own, and a Manifest outside the new Signature is left alone", async () => {
  const content = '<order id="1"><item id="1"></item></order>';
  assert((await covered(await signed(undefined, { objects: [{ id: "o", content }] })))[0].includes(content));
  const manifest = `<Manifest xmlns="${DSIG}">${reference("a.txt", "")}</Manifest>`;
  assert.deepEqual(await covered(await signed(`<r>${manifest}</r>`, {})), [`<r>${manifest}</r>`]);
});

Deno.test("a Manifest that an earlier XPointer covers is not broken", async () => {
  const after = `<Object><Manifest xmlns="${DSIG}" Id="m">${reference("#a", "", A)}</Manifest></Object>`;
  const earlier = signature(reference("#xpointer(//*[@Id='m'])", "", ""), { after });
  await expectFailure(() => signed(`<r>${A}${earlier}</r>`, { ids: ["a"] }), "selection", /would break/);
});

Deno.test("a signer's answer of an impossible length is not written", async () => {
  const more = "http://www.w3.org/2001/04/xmldsig-more#";
  const signer = (name: string, length: number) => ({ algorithm: more + name, sign: () => new Uint8Array(length) });
  await expectFailure(() => sign("<a/>", { signer: signer("ecdsa-sha256", 70) }), "signature", /70 bytes/);
  const { certificate } = await identity("RSA");
  await expectFailure(() => sign("<a/>", { signer: signer("rsa-sha224", 3), certificate }), "policy", /24 bits/);
});
