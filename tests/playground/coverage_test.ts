// What the page marks as signed. The digested bytes are written out by hand, so the library has no say in them.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { sign as signBytes } from "node:crypto";
import { identity } from "../support/keys.ts";
import { DSIG, ENVELOPED, EXCLUSIVE, filter, reference, signature, transform, xpath } from "../support/templates.ts";
import { bracketed, report } from "./reports.ts";

const { privateKey, certificate } = await identity("RSA");
const EXC = transform(EXCLUSIVE);

function signed(references: string, after = "") {
  const method = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
  const template = signature(references, { method, after, template: true });
  const value = signBytes("sha256", Buffer.from(/<SignedInfo[^]*<\/SignedInfo>/.exec(template)![0]), privateKey);
  return template.replace("<SignatureValue>", `$&${value.toString("base64")}`);
}

/** `expected` has « and » around what is signed, and § where the Signature stands. */
async function expectMarks(expected: string, references: string, mark = "signed") {
  const xml = expected.replace(/[«»]/g, "").replace("§", () => signed(references));
  const result = await report("verify", [xml], { certificate, allow: ["xpath", "doctype"] });
  assert.equal(result.notes[0].tone, "good", result.notes[0].text);
  assert.equal(bracketed(result.sheets[0].columns[0], mark).replace(/<Signature [^]*<\/Signature>/, "§"), expected);
  return result.notes.slice(1).map(({ title }) => title);
}

Deno.test("an element is marked where it stands, and a forgery beside it is not", async () => {
  const references = reference("#x", EXC, '<a Id="x">1</a>');
  assert.deepEqual(await expectMarks('<r>«<a Id="x">1</a>»<b/>§</r>', references), []);
  for (const forgery of ["<a>1</a>", '<a Id="y">2</a>', '<a ref="x">1</a>', '<a xmlns:p="u:p" p:Id="x">1</a>']) {
    const warnings = await expectMarks(`<r>${forgery}<b>«<a Id="x">1</a>»</b>§</r>`, references);
    assert.deepEqual(warnings, ["Another <a> is not signed"]);
  }
  await expectMarks('<r><a>2«<a Id="x">1</a>»</a>§</r>', references);
  await expectMarks(
    '<r><!--<a Id="x">1</a>--><![CDATA[<a Id="x">1</a>]]><?p <a>?><b c="/>"/>«<a Id="x">1</a>»§</r>',
    references,
  );
});

Deno.test("of an enveloped Signature, only SignedInfo is signed", async () => {
  const element = signed(
    reference("", ENVELOPED, '<r><a ID="x">1</a></r>'),
    '<Object><a xmlns="" ID="y">2</a></Object>',
  );
  const xml = `<r><a ID="x">1</a>${element.replace("<Reference", "<!--c-->$&")}</r>`;
  const { sheets, notes } = await report("verify", [xml], { certificate });
  const marked = bracketed(sheets[0].columns[0], "signed");
  assert.match(
    marked,
    /^«<r><a ID="x">1<\/a>»<Signature [^>]*>«<SignedInfo[^«»]*»<!--c-->«[^«»]*<\/SignedInfo>»[^«»]*«<\/r>»$/,
  );
  assert.equal(notes[1].title, "Another <a> is not signed");
});

Deno.test("a comment is signed only if both the URI and the method keep it", async () => {
  const withComments = transform(`${EXCLUSIVE}WithComments`);
  const dropped = '<r>«<a Id="x">1»<!--c-->«2</a>»§</r>';
  const warnings = await expectMarks(dropped, reference("#x", withComments, '<a Id="x">12</a>'));
  assert.deepEqual(warnings, ["A comment inside signed content is not signed"]);
  await expectMarks(dropped, reference("#xpointer(id('x'))", EXC, '<a Id="x">12</a>'));
  await expectMarks(
    '<r>«<a Id="x">1<!--c-->2</a>»§</r>',
    reference("#xpointer(id('x'))", withComments, '<a Id="x">1<!--c-->2</a>'),
  );
  await expectMarks('<?xml version="1.0"?>\n«<?p?>»<!--c-->«<r>»§«</r>»\n', reference("", ENVELOPED, "<?p?>\n<r></r>"));
});

Deno.test("a declaration or xml:* attribute is signed if the method writes it", async () => {
  await expectMarks(
    '<r «xmlns:p="u:p"» xmlns:q="u:q" xml:lang="en">«<p:a Id="x"» xmlns:t="u:t"« type="t:x"/>»§</r>',
    reference("#x", EXC, '<p:a xmlns:p="u:p" Id="x" type="t:x"></p:a>'),
  );
  const listed = transform(
    EXCLUSIVE,
    `<InclusiveNamespaces xmlns="${EXCLUSIVE}" PrefixList="q"></InclusiveNamespaces>`,
  );
  await expectMarks(
    '<r xmlns:p="u:p" «xmlns:q="u:q"»>«<a Id="x"/>»§</r>',
    reference("#x", listed, '<a xmlns:q="u:q" Id="x"></a>'),
  );
  await expectMarks(
    '<r xmlns:p="u:old" «xmlns:q="u:q"» xml:lang="de"><s« xml:lang="en"»>«<a xmlns:p="u:p" Id="x"/>»</s>§</r>',
    reference("#x", "", '<a xmlns:p="u:p" xmlns:q="u:q" Id="x" xml:lang="en"></a>'),
  );
});

Deno.test("what an XPath transform leaves out is not signed", async () => {
  const through = (transforms, covered) => reference("", ENVELOPED + transforms, covered);
  await expectMarks(
    "«<r><a>1</a>»<b><a>1</a></b>§«</r>»",
    through(xpath("not(ancestor-or-self::b)"), "<r><a>1</a></r>"),
  );
  await expectMarks(
    '«<r a="1"» b="2"«>»<c>«text»</c>§«</r>»',
    through(xpath("name() != 'b' and name() != 'c'"), '<r a="1">text</r>'),
  );
  await expectMarks(
    '«<r xmlns:p="u:p"» xmlns:q="u:q"«>»§«</r>»',
    through(xpath("name() != 'q'"), '<r xmlns:p="u:p"></r>'),
  );
  await expectMarks(
    "<r><a>1</a>«<a>1»<b>2«<c/>»</b>«</a>»§</r>",
    through(filter(["intersect", "//a[2]"], ["subtract", "//b"], ["union", "//c"]), "<a>1<c></c></a>"),
  );
  await expectMarks("«<r>1»§«</r>»", reference("", filter(["subtract", "here()/ancestor::*[5]"]), "<r>1</r>"));
});

Deno.test("an ID of another name counts once it is listed", async () => {
  const xml = `<r><a to="x"/><a key="x"/>${signed(reference("#x", EXC, '<a key="x"></a>'))}</r>`;
  assert.equal((await report("verify", [xml], { certificate })).notes[0].tone, "bad");
  const { sheets } = await report("verify", [xml], { certificate, idAttributes: "key" });
  assert.match(bracketed(sheets[0].columns[0], "signed"), /^<r><a to="x"\/>«<a key="x"\/>»/);
});

Deno.test("the base64 transform signs only text", () =>
  expectMarks('<r><a Id="x" b="1">«aGVs»<c/>«bG8=»</a>§</r>', reference("#x", transform(`${DSIG}base64`), "hello")));

Deno.test("where the bytes cannot be traced, the page says so and marks nothing of them as signed", async () => {
  const twice = reference("#x", EXC + xpath("not(ancestor-or-self::b)"), '<a Id="x"></a>');
  assert.match((await expectMarks('<r>«<a Id="x"><b/></a>»§</r>', twice, "unknown"))[0], /cannot be traced/);
  await expectMarks('<r><a Id="x"><b/></a>§</r>', twice);

  const entity = `<!DOCTYPE r [<!ENTITY e '<a Id="x">1</a>'>]><r>&e;<a>2</a>§</r>`;
  assert.match((await expectMarks(entity, reference("#x", EXC, '<a Id="x">1</a>')))[0], /cannot be traced/);
});

Deno.test("a signature that fails marks nothing, and does not hide one that holds", async () => {
  const [good, bad] = [reference("#x", EXC, '<a Id="x">1</a>'), reference("#y", EXC, '<b Id="y">1</b>')];
  const xml = `<r><a Id="x">1</a><b Id="y">2</b>${signed(bad)}${signed(good)}</r>`;
  const { notes, sheets } = await report("verify", [xml], { certificate });
  assert.deepEqual(notes.map(({ tone }) => tone), ["bad", "good"]);
  assert.match(
    bracketed(sheets[0].columns[0], "signed"),
    /^<r>«<a Id="x">1<\/a>»<b Id="y">2<\/b><Signature [^«]*<\/Signature>/,
  );
  assert.deepEqual(sheets.slice(1).map(({ columns }) => columns[0].text), ['<b Id="y">2</b>', '<a Id="x">1</a>']);
});

Deno.test("the embedded certificate is used only when asked for, and never gives a green verdict", async () => {
  const keyInfo = `<KeyInfo><X509Data><X509Certificate>${
    certificate.replace(/-.*-/g, "")
  }</X509Certificate></X509Data></KeyInfo>`;
  const xml = `<r>${signed(reference("", ENVELOPED, "<r></r>"), keyInfo)}</r>`;
  const stranger = (await identity("RSA", "stranger")).certificate;

  const embedded = await report("verify", [xml], { trust: "embedded", certificate: stranger });
  assert.equal(embedded.notes[0].tone, "warning");
  assert.match(bracketed(embedded.sheets[0].columns[0], "untrusted"), /^«<r>»/);
  for (
    const result of [embedded, await report("verify", [xml]), await report("verify", [xml], { certificate: stranger })]
  ) {
    assert(result.notes.every(({ tone }) => tone !== "good"));
    assert.doesNotMatch(bracketed(result.sheets[0].columns[0], "signed"), /«/);
  }
});
