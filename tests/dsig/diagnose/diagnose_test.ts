import assert from "node:assert/strict";
import { createHash, createHmac, createPublicKey, sign as signWithNode, verify as verifyWithNode } from "node:crypto";
import { diagnose, sign, signTemplate } from "../../../dsig/mod.ts";
import { canonicalize } from "../../../mod.ts";
import { decode, encode, latin1 } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";
import { DSIG, ENVELOPED, EXCLUSIVE, hmacKey, reference, signature, transform } from "../../support/templates.ts";
import { expectCause, INCLUSIVE, indent, signed, strip } from "./expect.ts";

const rsa = await identity("RSA");
const ecdsa = await identity("P-256");
const ORDER = '<order ID="o"><head><to>Ann</to><empty/></head><!--note--><item n="1">Tea</item></order>';

Deno.test("a sound document has no finding", async () => {
  assert.deepEqual(await diagnose(await signed(ORDER), { hmacKey }), []);
});

Deno.test("indenting is one finding, in the content, in SignedInfo or in both", async () => {
  for (const { privateKey: key, certificate } of [rsa, ecdsa]) {
    const xml = await signed(ORDER, { key, certificate });
    const options = { keys: [certificate] };
    await expectCause(indent(xml, "  "), "white-space", /SignedInfo and the reference "" hold .* indented/, options);
    await expectCause(xml.replace("<item", "\n $&"), "white-space", /: the reference "" holds/, options);
    await expectCause(xml.replace("<ds:Reference", "\n $&"), "white-space", /: SignedInfo holds/, options);
  }
  await expectCause((await signed(ORDER)).replace("Tea", "\n  Tea\n"), "white-space", /around text/);
});

Deno.test("white space that was stripped or made anew is found, however the Signature was put in", async () => {
  const units = { "two spaces": "  ", "four spaces": "    ", "tabs": "\t" };
  const template = signature(reference("#o", ENVELOPED + transform(EXCLUSIVE)), { template: true });
  for (const [name, unit] of Object.entries(units)) {
    const originals = [
      await signed(indent(ORDER, unit)),
      await signed(indent(`<r>${ORDER}</r>`, unit), { ids: ["o"], place: { after: { localName: "head" } } }),
      `<r><s>${await signed(indent(ORDER, unit), { ids: ["o"] })}</s></r>`,
      decode(await signTemplate(indent(`<r>${ORDER.replace("<item", `${template}$&`)}</r>`, unit), { hmacKey })),
    ];
    for (const xml of originals) {
      for (const changed of [strip(xml), indent(xml, "   ")]) {
        await expectCause(changed, "white-space", new RegExp(name));
      }
    }
  }
});

Deno.test("line ends that were lost or gained are found", async () => {
  const source = '<r k="a b"><x>1&#13;\n2</x><y v="c d&#10;e" w="f&#9;g">3\n4</y></r>';
  const xml = await signed(source);
  const changes: [string, string, RegExp][] = [
    ["&#13;", "\r", /CRs that stand bare/],
    ["&#13;", "", /CR .* lost/],
    ["3\n", "3&#13;\n", /CR .* gained/],
    ["&#10;", "\n", /stand bare in values/],
    ["&#10;", " ", /line feed in a value/],
    ["&#9;", " ", /tab in a value/],
  ];
  for (const [from, to, message] of changes) await expectCause(xml.replace(from, to), "line-ends", message);

  const detached = signature(reference("a.txt", "", "1\n2\n"));
  let calls = 0;
  await expectCause(detached, "line-ends", /gained/, { hmacKey, resolveReference: () => (calls++, "1\r\n2\r\n") });
  assert.equal(calls, 2, "once by verify, and once by diagnose");
});

Deno.test("an envelope is named with what leaks in", async () => {
  const inclusive = await signed(ORDER, { ids: ["o"], canonicalization: "c14n" });
  const wrap = (xml: string, attributes = "") => `<s:E xmlns:s="u:s"${attributes}><s:B>${xml}</s:B></s:E>`;
  await expectCause(wrap(inclusive, ' xml:lang="en"'), "envelope", /SignedInfo and .*<order>.*xmlns:s, xml:lang/);
  await expectCause(wrap(await signed(ORDER, { ids: ["o"] }), ' xmlns="u:d"'), "envelope", /inherit xmlns\./);
  await expectCause(wrap(await signed(ORDER)), "envelope", /covers the envelope/);

  const sharing = await signed('<p:a xmlns:p="u:p" ID="a"/>', { ids: ["a"], canonicalization: "c14n" });
  await expectCause(wrap(sharing.replace(' xmlns:p="u:p"', ""), ' xmlns:p="u:p"'), "envelope", /xmlns:s/);
});

Deno.test("a wrong encoding is found in both directions", async () => {
  const xml = await signed("<r>Peña, 5 €</r>");
  const misread = (text: string, euro = "\x82") => String.fromCharCode(...encode(text)).replace("\x82", euro);
  await expectCause(misread(xml), "encoding", /ISO-8859-1/);
  await expectCause(misread(xml, "‚"), "encoding", /windows-1252/);
  await expectCause(encode(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml}`), "encoding", /no longer read as/);
  await expectCause(misread(await signed("<año/>")), "encoding", /every signature/);

  await expectCause(latin1(xml.replace("€", "\x80")), "encoding", /read as windows-1252/);
  await expectCause((await signed("<r>PeÃ±a</r>")).replace("Ã±", "ñ"), "encoding", /as the signer did/);
  await expectCause(xml.replace("ñ", "\uFFFD"), "encoding", /U\+FFFD/);
});

Deno.test("a signer's other method is found", async () => {
  const written = "<a  Id='a'><!--c--><b/></a>";
  const xml = (markup: string) => `<r xmlns:p="u:p" xmlns:q="u:q">${written}${signature(markup)}</r>`;
  const form = (declarations = "", comment = "") => `<a${declarations} Id="a">${comment}<b></b></a>`;
  const list = `<InclusiveNamespaces xmlns="${EXCLUSIVE}" PrefixList="p"></InclusiveNamespaces>`;
  const exclusive = (covered: string, parameters = "") => reference("#a", transform(EXCLUSIVE, parameters), covered);
  const withValue = (value: string) => exclusive("").replace(/(?<=<DigestValue>)[^<]*/, value);
  const hex = createHash("sha256").update(form()).digest("hex");

  const cases: [string, RegExp][] = [
    [exclusive(form(' xmlns:p="u:p" xmlns:q="u:q"')), /inclusive C14N 1.0 in place of Exclusive/],
    [reference("#a", transform(INCLUSIVE), form()), /Exclusive C14N in place of inclusive/],
    [exclusive(form("", "<!--c-->")), /with the comments/],
    [reference("#xpointer(id('a'))", transform(`${EXCLUSIVE}WithComments`), form()), /without the comments/],
    [exclusive(form(), list), /PrefixList is ignored/],
    [exclusive(written), /no canonicalization/],
    [withValue(hex.toUpperCase()), /as hex/],
    [withValue(btoa(hex)), /digest in hex/],
    [withValue(createHash("sha1").update(form()).digest("base64")), /under SHA-1/],
  ];
  for (const [markup, message] of cases) await expectCause(xml(markup), "other-method", message);

  const sound = xml(exclusive(form()));
  const signedInfo = /<SignedInfo.*<\/SignedInfo>/.exec(sound)![0];
  const valued = (text: string, value: string) => text.replace(/(?<=<SignatureValue>)[^<]*/, value);
  const hmac = (text: string) => createHmac("sha256", hmacKey).update(text).digest("base64");
  const inclusive = signedInfo.replace(`"${DSIG}"`, '$& xmlns:p="u:p" xmlns:q="u:q"');
  await expectCause(valued(sound, hmac(inclusive)), "other-method", /SignedInfo holds under inclusive/);
  const raw = signedInfo.replace("></SignatureMethod>", "/>");
  await expectCause(valued(sound.replace(signedInfo, raw), hmac(raw)), "other-method", /no canonicalization/);

  for (
    const [name, { privateKey, certificate }, hash, message] of [
      ["rsa", rsa, "sha512", /with SHA-512/],
      ["ecdsa", ecdsa, "sha256", /DER/],
    ] as const
  ) {
    const rename = (text: string) => text.replace("hmac-sha256", `${name}-sha256`);
    const value = signWithNode(hash, encode(rename(signedInfo)), privateKey).toString("base64");
    await expectCause(valued(rename(sound), value), "other-method", message, { keys: [certificate] });
  }
});

Deno.test("a wrong key is named only with proof, and with the certificate that did sign", async () => {
  for (const kind of ["RSA", "P-256"] as const) {
    const { privateKey: key, certificate, certificateDer } = await identity(kind);
    const keys = [(await identity(kind, "stranger")).certificate];
    const fingerprint = createHash("sha256").update(certificateDer).digest("hex").toUpperCase().match(/../g)!.join(":");
    const xml = await signed(ORDER, { key, certificate });
    await expectCause(xml, "wrong-key", new RegExp(`CN=test.*2020-01-01.*2049-01-01.*${fingerprint}`), { keys });

    const both = await diagnose(indent(xml, " "), { keys });
    assert.deepEqual(both.map(({ cause }) => cause), ["white-space", "wrong-key"]);
    const cause = kind === "RSA" ? "wrong-key" : "signed-info-changed";
    await expectCause(await signed(ORDER, { key }), cause, /another key/, { keys });
  }
  await expectCause(await signed(ORDER, { key: rsa.privateKey }), "wrong-key", /None/, { keys: [ecdsa.certificate] });
});

Deno.test("an RSA value shows that the key is right, under both paddings", async () => {
  const options = { keys: [ecdsa.certificate, rsa.certificate] };
  for (const padding of ["pkcs1", "pss"] as const) {
    const xml = await signed(ORDER, { key: rsa.privateKey, certificate: rsa.certificate, padding });
    await expectCause(xml.replace('URI=""', 'URI="#o"'), "signed-info-changed", /key is right/, options);
    const damaged = xml.replace(/(?<=<ds:SignatureValue>.{9})./, (digit) => digit === "A" ? "B" : "A");
    await expectCause(damaged, "signed-info-changed", /did not make its SignatureValue/, options);
  }
});

Deno.test("a real change is never taken for an accident, and no content comes back", async () => {
  const xml = (await signed(ORDER, { ids: ["o"] })).replace("Tea", "Secret");
  const form = (item: string) =>
    `<order ID="o"><head><to>Ann</to><empty></empty></head><item n="1">${item}</item></order>`;
  const [expectedDigest, computedDigest] = ["Tea", "Secret"].map((item) =>
    createHash("sha256").update(form(item)).digest("base64")
  );
  const { message, ...rest } = await expectCause(xml, "content-changed", /None of the usual accidents/);
  assert.deepEqual(rest, { cause: "content-changed", signature: 0, uri: "#o", expectedDigest, computedDigest });
  assert.doesNotMatch(message, /Secret|Ann/);

  const causes = (await diagnose(indent(xml, " "), { hmacKey })).map(({ cause }) => cause);
  assert.deepEqual(causes, ["white-space", "content-changed"]);
});

Deno.test("any other error is a refusal, and a stranger's reference is not followed", async () => {
  await expectCause("<a>\n<b></a>", "refused", /does not match.*line 2, column 4/);
  await expectCause(ORDER, "refused", /no signature/);
  await expectCause(`<r>${signature(reference("#none", "", ""))}</r>`, "refused", /No element has the ID/);
  await expectCause(await signed(ORDER, { digest: "SHA-1", allow: ["sha1"] }), "refused", /"sha1"/);
  await assert.rejects(diagnose("<a/>", {}), TypeError);

  const forged = signature(reference("a.txt", "", "")).replace("a.txt", "b.txt");
  await expectCause(forged, "signed-info-changed", /./, { hmacKey, resolveReference: () => assert.fail("followed") });
});

Deno.test("each signature of a batch gets its finding, within the budget", async () => {
  const template = (i: number) =>
    `<i Id="i${i}" note="${"a b ".repeat(30)}"><n>${i}</n>${
      signature(reference(`#i${i}`, ENVELOPED), { template: true })
    }</i>`;
  const batch = `<r>${Array.from({ length: 100 }, (_, i) => template(i)).join("")}</r>`;
  const xml = decode(await signTemplate(batch, { hmacKey }));

  const indented = await diagnose(indent(xml, "  "), { hmacKey });
  assert.deepEqual(
    indented.map(({ cause, signature }) => [cause, signature]),
    indented.map((_, i) => ["white-space", i]),
  );
  assert.equal(indented.length, 100);
  assert.equal((await expectCause(xml.replace("<n>7<", "<n>x<"), "content-changed", /./)).signature, 7);

  const findings = await diagnose(xml.replaceAll("<n>", "<n>x"), { hmacKey });
  assert(findings.length === 100 && findings.every(({ cause }) => cause === "content-changed"));
  assert.match(findings.at(-1)!.message, /stopped at its budget/);
});

Deno.test("a small document gets every trial, and a large one keeps its bound", async () => {
  const order = (count: number) =>
    `<r xmlns:p="u:p" xmlns:q="u:q">${'<p:i note="one two three">four\nfive</p:i>'.repeat(count)}<n>1</n></r>`;
  const changed = async (count: number) =>
    (await signed(order(count), { canonicalization: "c14n" })).replace(">1<", ">2<");
  await expectCause(await changed(120), "content-changed", /None of the usual accidents/);

  const large = await changed(20_000);
  const { digest } = crypto.subtle;
  let digested = 0;
  crypto.subtle.digest = (hash, bytes) => (digested += bytes.byteLength, digest.call(crypto.subtle, hash, bytes));
  const [{ message }] = await diagnose(large, { hmacKey }).finally(() => crypto.subtle.digest = digest);
  assert.match(message, /stopped at its budget/);
  assert(digested < 100 * large.length);
});

Deno.test("a trial is charged for its nodes, so dense markup gets few", async () => {
  const text = await signed("<r><n>1</n></r>", { canonicalization: "c14n" });
  const { digest } = crypto.subtle;
  let digested = 0;
  crypto.subtle.digest = (hash, bytes) => (digested += bytes.byteLength, digest.call(crypto.subtle, hash, bytes));
  try {
    const dense = text.replace("<n>", `${"<a></a>".repeat(100_000)}<n>`);
    const [{ message }] = await diagnose(dense, { hmacKey });
    assert.match(message, /stopped at its budget/);
    assert(digested < 15 * dense.length, `${digested / dense.length}`);
  } finally {
    crypto.subtle.digest = digest;
  }
});

Deno.test("an envelope may declare a prefix that the part declares further down", async () => {
  const source = '<a ID="a" xmlns:xs="u:xs"><b xmlns:xsi="u:xsi" xsi:type="xs:string"/></a>';
  const xml = await signed(source, { ids: ["a"], canonicalization: "c14n" });
  await expectCause(`<e xmlns:xsi="u:xsi" xmlns:ds="${DSIG}">${xml}</e>`, "envelope", /xmlns:xsi, xmlns:ds/);
});

Deno.test("an indented document is found in a wrapper without white space, and data may be named Signature", async () => {
  const payload = indent('<a ID="a" xmlns:c="u:c"><c:Signature><b>1</b></c:Signature><!--c--></a>', "  ");
  const originals = [
    await signed(payload),
    decode(await sign(undefined, { hmacKey, objects: [{ id: "o", content: payload }] })),
    await signed(`<e><h/><body Id="b">${payload}</body></e>`, { ids: ["b"], place: { lastIn: { localName: "h" } } }),
    await signed(`<r><s><t/></s>${await signed(payload, { ids: ["a"] })}</r>`),
  ];
  for (const xml of originals) {
    for (const changed of [strip(xml), indent(xml, "\t")]) {
      const findings = await diagnose(changed, { hmacKey });
      assert.deepEqual(findings.map(({ cause }) => cause), xml.match(/<ds:Signature /g)!.map(() => "white-space"));
    }
  }
});

Deno.test("rarer line ends are found too", async () => {
  const cases: [string, string, string, RegExp][] = [
    ['<a v="1&#13;&#10;2"/>', "&#13;&#10;", " ", /line end in a value/],
    ['<a v="1&#13;&#10;2"/>', "&#13;&#10;", "  ", /line end in a value/],
    ['<a n="x y"><b v="1&#10;2"/><b v="3&#10;4"/></a>', "&#10;", " ", /line feed in a value/],
    ["<a>1\u20282</a>", "\u2028", "\n", /U\+2028/],
  ];
  for (const [source, from, to, message] of cases) {
    await expectCause((await signed(source)).replaceAll(from, to), "line-ends", message);
  }
  await expectCause((await signed("<a>üö</a>")).replace("üö", "\uFFFD\uFFFD"), "content-changed", /holds U\+FFFD/);
});

Deno.test("the caller's own check is asked about no other method, and a missing value or secret is no wrong key", async () => {
  const xml = await signed(ORDER, { key: rsa.privateKey });
  const asked = new Set<string>();
  const keys = [{ verifySignature: ({ algorithm }: { algorithm: string }) => !asked.add(algorithm) }];
  await expectCause(xml, "signed-info-changed", /./, { keys });
  assert.deepEqual([...asked], ["http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"]);

  const options = { keys: [rsa.certificate] };
  await expectCause(xml.replace(/(?<=<ds:SignatureValue>)[^<]*/, ""), "refused", /0 bytes/, options);
  await expectCause(await signed(ORDER), "refused", /hmacKey/, options);
});

Deno.test("the caller's own check is never called a wrong key on the word of a certificate", async () => {
  const checkedBy = ({ certificate }) => ({
    keys: [{
      verifySignature: ({ data, signature }) =>
        signature.length % 64 === 0 &&
        verifyWithNode("sha256", data, { key: createPublicKey(certificate), dsaEncoding: "ieee-p1363" }, signature),
    }],
  });
  async function signedAnew({ privateKey: key, certificate }, hash) {
    const xml = await signed(ORDER, { key, certificate });
    const data = canonicalize(xml, { algorithm: "exc-c14n", include: [{ localName: "SignedInfo" }] });
    return xml.replace(/(?<=<ds:SignatureValue>)[^<]*/, signWithNode(hash, data, key).toString("base64"));
  }

  await expectCause(await signedAnew(ecdsa, "sha256"), "other-method", /DER/, checkedBy(ecdsa));
  await expectCause(await signedAnew(rsa, "sha512"), "signed-info-changed", /whether the key/, checkedBy(rsa));
});
