import assert from "node:assert/strict";
import { sign, type SignOptions, verify } from "../../../dsig/mod.ts";
import { decode, encode, expectFailure, latin1 } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";
import { DSIG, hmacKey, reference, signature } from "../../support/templates.ts";

/** Signs, checks the signature, and returns the document with "§" for the Signature, and what it covers. */
async function signed(source: string | Uint8Array, options: SignOptions = {}) {
  const bytes = await sign(source, { hmacKey, ...options }),
    [{ references }] = await verify(bytes, { hmacKey, allow: options.allow });
  return {
    text: decode(bytes).replace(/<ds:Signature .*<\/ds:Signature>/, "§"),
    covered: references.map(({ bytes }) => decode(bytes)),
  };
}

Deno.test("every other byte of UTF-8 stays as it was", async () => {
  const source = "\uFEFF<?xml version='1.0'?>\r\n<a  b='&#233;'>\r\n<![CDATA[é]]><!-- </a> -->§</a >\r\n<!-- </a> -->";
  for (const input of [source.replace("§", ""), encode(source.replace("§", ""))]) {
    assert.deepEqual(await signed(input), { text: source, covered: ['<a b="é">\né</a>'] });
  }
});

Deno.test("other input comes back as UTF-8, and says so", async () => {
  const source = '<?xml version="1.0" encoding="ISO-8859-1"?><a>\xE9</a>';
  for (const input of [source, latin1(source)]) {
    assert.equal((await signed(input)).text, '<?xml version="1.0" encoding="UTF-8"?><a>é§</a>');
  }
});

Deno.test("the Signature goes where it is told, and a name is first sought in the signed element", async () => {
  const source = "<r><i/><a ID='a'><i/><j/></a></r>";
  const places: [SignOptions["place"], string][] = [
    [undefined, "<r><i/><a ID='a'><i/><j/>§</a></r>"],
    [{ after: { localName: "i" } }, "<r><i/><a ID='a'><i/>§<j/></a></r>"],
    [{ after: { localName: "i", id: undefined } }, "<r><i/><a ID='a'><i/>§<j/></a></r>"],
    [{ before: { id: "a" } }, "<r><i/>§<a ID='a'><i/><j/></a></r>"],
    [{ firstIn: { localName: "r" } }, "<r>§<i/><a ID='a'><i/><j/></a></r>"],
    [{ lastIn: { localName: "j" } }, "<r><i/><a ID='a'><i/><j>§</j></a></r>"],
  ];
  for (const [place, text] of places) {
    assert.deepEqual(await signed(source, { ids: ["a"], place }), { text, covered: ['<a ID="a"><i></i><j></j></a>'] });
  }
});

Deno.test("the method and its parameters reach the references", async () => {
  const source = "<r xmlns:p='u:p' xml:lang='en'><a ID='a'><!--c--></a></r>";
  const forms: [SignOptions, string][] = [
    [{}, '<a ID="a"></a>'],
    [{ inclusivePrefixes: "p" }, '<a xmlns:p="u:p" ID="a"></a>'],
    [{ canonicalization: "c14n11", digest: "SHA-512" }, '<a xmlns:p="u:p" ID="a" xml:lang="en"></a>'],
    [{ canonicalization: "http://www.w3.org/2001/10/xml-exc-c14n#WithComments" }, '<a ID="a"><!--c--></a>'],
  ];
  for (const [options, form] of forms) {
    assert.deepEqual((await signed(source, { ids: ["a"], ...options })).covered, [form]);
  }
});

Deno.test("an ID stays text in the reference", async () => {
  const form = `<a Id="&quot;/>&lt;x &amp;%41')"></a>`;
  assert.deepEqual((await signed(`<r>${form}</r>`, { ids: [`"/><x &%41')`] })).covered, [form]);
});

Deno.test("a signed assertion can be signed again from outside, but not the other way round", async () => {
  const source = "<r><a ID='a'/></r>", inner = await sign(source, { hmacKey, ids: ["a"] });
  assert.equal((await verify(await sign(inner, { hmacKey }), { hmacKey })).length, 2);
  await expectFailure(
    async () => sign(await sign(source, { hmacKey }), { hmacKey, ids: ["a"] }),
    "selection",
    /would break signature 1/,
  );
  const object = `<Object xmlns="${DSIG}" Id="o"></Object>`;
  await expectFailure(
    () => sign(signature(reference("#o", "", object), { after: object }), { hmacKey }),
    "selection",
    /would break/,
  );
});

Deno.test("KeyInfo gets the certificate of the signing key, and never a private key", async () => {
  const own = await identity("P-256"), other = await identity("P-256", "stranger"), key = own.privateKey;
  const text = decode(await sign("<a/>", { key, certificate: key + own.certificate }));
  assert.deepEqual(text.match(/(?<=<ds:X509Certificate>)[^<]+/g), [own.certificate.replace(/-----.*-----|\n/g, "")]);
  await expectFailure(
    () => sign("<a/>", { key, certificate: other.certificate }),
    "signature",
    /not that of the signing key/,
  );
  await expectFailure(() => sign("<a/>", { key, certificate: own.pkcs8 }), "signature", /certificate/);
});

Deno.test("what cannot be signed is refused", async () => {
  const cases: [string, SignOptions, string, RegExp][] = [
    ["<a/>", { ids: ["none"] }, "selection", /No element has the ID/],
    ["<a/>", { place: { after: { localName: "a" } } }, "selection", /root element/],
    ["<a><b/><b/></a>", { place: { after: { localName: "b" } } }, "selection", /2 match/],
    [
      "<!DOCTYPE a [<!ENTITY e '<b Id=\"b\"/>'>]><a>&e;</a>",
      { ids: ["b"], allow: ["doctype"] },
      "selection",
      /comes from an entity/,
    ],
    ["<a/>", { digest: "SHA-1" }, "policy", /"sha1"/],
  ];
  for (const [source, options, code, message] of cases) {
    await expectFailure(() => sign(source, { hmacKey, ...options }), code, message);
  }
  for (const options of [{}, { hmacKey, ids: [] }, { hmacKey, padding: "pss" as const }]) {
    await assert.rejects(sign("<a/>", options), TypeError);
  }
});

Deno.test("a key that has no room for PSS's hash and salt is named as the cause", async () => {
  const { privateKey: key } = await identity("RSA-1024");
  const signing = () => sign("<a/>", { key, padding: "pss", digest: "SHA-512", allow: ["weak-keys"] });
  await expectFailure(signing, "signature", /too short.*130 bytes/);
});
