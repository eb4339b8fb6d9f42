// Signing where the document, or the content, has signatures and namespaces of its own.
import assert from "node:assert/strict";
import { sign, type SignOptions, verify } from "../../../dsig/mod.ts";
import { parse, type XmlElement } from "../../../mod.ts";
import { select } from "../../../xpath/mod.ts";
import { decode, expectFailure } from "../../support/expect.ts";
import { DSIG, hmacKey, reference, signature } from "../../support/templates.ts";

const A = '<a Id="a">1</a>';
const signed = async (source: string | undefined, options: SignOptions = {}) =>
  decode(await sign(source, { hmacKey, ...options }));

const EARLIER = signature(reference("#a", "", A), {
  after: '<KeyInfo Id="k"><x:token xmlns:x="u:x" Id="t"/></KeyInfo>' +
    `<Object Id="o"><Manifest Id="m">${reference("x.txt", "", "x")}</Manifest></Object>`,
}).replace("<SignatureValue", '$& Id="v"').replace("<Signature", '$& Id="s"');

Deno.test("a countersignature follows the Signature that it signs a part of", async () => {
  for (const id of ["v", "s", "k", "t", "m"]) {
    for (const options of [{ ids: [id] }, { references: [{ uri: `#${id}`, transforms: ["enveloped"] }] }]) {
      const xml = await signed(`<r>${A}${EARLIER}<z/></r>`, options);
      assert.equal(xml.replace(/<ds:Signature .*<\/ds:Signature>/, "§"), `<r>${A}${EARLIER}§<z/></r>`);
      assert.equal((await verify(xml, { hmacKey })).length, 2);
    }
  }

  const manifest = `<Manifest xmlns="${DSIG}" Id="m">${reference("#a", "", A)}</Manifest>`;
  await verify(await signed(`<r>${A}${manifest}</r>`, { ids: ["m"] }), { hmacKey, manifests: true });
});

Deno.test("a place where no Signature can stand is refused, and an Object is none such", async () => {
  const source = `<r>${A}${EARLIER}</r>`;
  for (
    const place of [{ lastIn: { id: "v" } }, { after: { id: "v" } }, { firstIn: { id: "t" } }, { lastIn: { id: "m" } }]
  ) {
    await expectFailure(
      () => signed(source, { ids: ["a"], place }),
      "selection",
      /would break it; choose a place after/,
    );
  }

  const enveloping = EARLIER.replace("</Signature>", `<Object>${A.replace("<a", '$& xmlns=""')}</Object>$&`);
  await expectFailure(() => signed(enveloping, { ids: ["v"] }), "selection", /choose a place in an Object/);
  const xml = await signed(enveloping, { ids: ["v"], place: { lastIn: { id: "o" } } });
  assert.equal((await verify(xml, { hmacKey })).length, 2);
});

const envelope = (body: string) =>
  `<s:Envelope xmlns:s="u:s" xml:lang="en"><s:Header/><s:Body Id="body">${body}</s:Body></s:Envelope>`;
const IN_HEADER = { ids: ["body"], place: { lastIn: { localName: "Header" } } };

Deno.test("a payload that was signed as a document may be signed again from outside", async () => {
  const source = '<event xmlns="u:e" xmlns:unused="u:u"><extension><inner Id="i"/></extension></event>';
  for (const canonicalization of ["c14n", "exc-c14n", "http://www.w3.org/2006/12/xml-c14n11#WithComments"]) {
    for (const place of [undefined, { lastIn: { localName: "extension" } }]) {
      const payload = await signed(source, { canonicalization, place });
      const message = envelope(`<batch>${payload}</batch>`);

      const xml = await signed(message, IN_HEADER);
      assert(xml.includes(payload));
      await verify(xml, { hmacKey, signatures: (_, index) => index === 0 });
      await expectFailure(() => signed(message, { ids: ["i"] }), "selection", /would break signature 1/);
    }
  }
});

Deno.test("a batch may hold many such payloads", async () => {
  const payload = await signed(`<event>${"x".repeat(2000)}</event>`);
  await verify(await signed(envelope(payload.repeat(100)), IN_HEADER), { hmacKey, signatures: (_, i) => i === 0 });
});

Deno.test("a signature that covers the whole envelope is no payload's, wherever it stands", async () => {
  const message = await signed(envelope("<event/>"), { place: { lastIn: { localName: "event" } } });
  await expectFailure(() => signed(message, IN_HEADER), "selection", /would break signature 1/);
});

Deno.test("a signature whose XPath selects only within its parent is no payload's either", async () => {
  const allow = ["xpath"] as const;
  const filter = [{ operation: "intersect", xpath: "//d" }] as const;
  const part = { uri: "", transforms: [{ filter }, "exc-c14n"] };
  const source = `<r><part><d/></part>${A}<z Id="z"/></r>`;

  for (const references of [[part], [part, { uri: "#a" }]]) {
    const first = await signed(source, { allow, references, place: { lastIn: { localName: "part" } } });
    assert.equal((await verify(await signed(first, { allow, ids: ["z"] }), { hmacKey, allow })).length, 2);

    const objects = [{ content: "<d/>" }];
    await expectFailure(() => signed(first, { allow, ids: ["z"], objects }), "selection", /would break signature 1/);
  }
});

/** Each element that has an xml:lang, by its value. */
const namespacesIn = (xml: string) =>
  Object.fromEntries(
    (select(parse(xml), "//*[@xml:lang]") as XmlElement[]).map((e) => [e.attributes[0].value, e.namespace]),
  );

Deno.test("content in no namespace stays there under a Signature that declares a default one", async () => {
  const content =
    '<é xml:lang="0"><Manifest xml:lang="1"/></é><p:a xmlns:p="u:p"><b xml:lang="2"/><DigestMethod xml:lang="3"/></p:a>' +
    '<c xmlns="u:c"><d xml:lang="4"/></c><SignatureProperties><SignatureProperty xml:lang="5"><e xml:lang="6"/></SignatureProperty>' +
    '</SignatureProperties><X509Data><X509SKI xml:lang="7">AA==</X509SKI></X509Data><!--<f>-->';
  const expected = { 0: "", 1: "", 2: "", 3: DSIG, 4: "u:c", 5: DSIG, 6: "", 7: DSIG };

  for (const source of ["<r/>", '<r xmlns="u:r"/>']) {
    for (const holder of [{ objects: [{ content }] }, { keyInfo: { content } }]) {
      const xml = await signed(source, { prefix: "", ...holder });
      assert.deepEqual(namespacesIn(xml), expected);
      assert(xml.replaceAll(' xmlns=""', "").includes(content));
    }
  }

  const renamed = {
    signatureName: { localName: "Auth", namespace: "u:other" },
    objects: [{ content: '<b xml:lang="0"/>' }],
  };
  assert.deepEqual(namespacesIn(await signed("<r/>", renamed)), { 0: "" });
});

Deno.test("an element is taken for one of XML Signature by its name together with what it holds", async () => {
  const inObject = async (content: string) => {
    const xml = await signed(undefined, { prefix: "", objects: [{ id: "o", content }] });
    return /<Object Id="o">(.*)<\/Object>/.exec(xml)![1];
  };
  const expected = [
    '<Manifest xmlns=""><Item/></Manifest><Manifest xmlns="">cargo</Manifest>',
    '<KeyValue xmlns="" key="a"/><KeyValue xmlns=""><Key>a</Key></KeyValue><KeyName xmlns=""><b/></KeyName>',
    '<Object xmlns="">a</Object>text<Reference xmlns="">a</Reference><Signature xmlns="">a</Signature>',
    '<p:a xmlns:p="u:p"><Transforms xmlns=""><Scale/></Transforms><X509SubjectName>CN=a</X509SubjectName></p:a>',
    '<KeyInfo><KeyName>a</KeyName><note xmlns=""/></KeyInfo><KeyValue><k xmlns="u:k"/></KeyValue>',
    `<d:KeyValue xmlns:d="${DSIG}"><RSAKeyValue><Modulus>AQ==</Modulus></RSAKeyValue></d:KeyValue>`,
    `<Manifest>${reference("x.txt", "", "x")}</Manifest>`,
    '<Signature><SignedInfo/><Object><Reference xmlns=""/></Object></Signature>',
  ];
  for (const content of expected) assert.equal(await inObject(content.replaceAll(' xmlns=""', "")), content);
});

Deno.test("a signed element in no namespace can be enveloped without a prefix", async () => {
  const content = await signed(A, { ids: ["a"] });
  const xml = await signed(undefined, { prefix: "", objects: [{ id: "o", content }] });
  assert.equal((await verify(xml, { hmacKey })).length, 2);
});
