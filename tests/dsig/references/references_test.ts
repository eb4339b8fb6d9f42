import assert from "node:assert/strict";
import { verify } from "../../../dsig/mod.ts";
import { covered } from "../../support/covered.ts";
import { expectFailure } from "../../support/expect.ts";
import {
  DSIG,
  ENVELOPED,
  EXCLUSIVE,
  filter,
  hmacKey,
  reference,
  signature,
  transform,
  xpath,
} from "../../support/templates.ts";

const INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
const WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";
const WSSE = `${WSS}wssecurity-secext-1.0.xsd`;
const A = '<a Id="a">1</a>';
const allow = ["xpath" as const];

Deno.test("id() knows the same IDs as a URI", async () => {
  const xml = (id: string, form: string) =>
    `<r>${A}<b ref="b"></b>${signature(reference("", filter(["intersect", `id('${id}')`]), form))}</r>`;
  assert.deepEqual(await covered(xml("a", A), { allow }), [A]);
  const form = '<b ref="b"></b>';
  assert.deepEqual(await covered(xml("b", form), { allow, idAttributes: [{ localName: "ref" }] }), [form]);
  await expectFailure(() => covered(xml("a", A).replace("<b ", '<b ID="a" '), { allow }), "selection", /ambiguous/);
});

Deno.test("an enveloped transform after a C14N transform removes nothing", async () => {
  const steps = transform(INCLUSIVE) + ENVELOPED;
  const removal = xpath("not(ancestor-or-self::*[local-name() = 'Signature'])");
  const xml = (transforms: string) => `<r>${A}${signature(reference("", transforms, `<r>${A}</r>`))}</r>`;
  assert.deepEqual(await covered(xml(steps + removal), { allow }), [`<r>${A}</r>`]);
  await expectFailure(() => covered(xml(steps)), "digest", /does not match/);
});

Deno.test("an enveloped transform may take out the root", async () => {
  assert.deepEqual(await covered(signature(reference("", ENVELOPED, ""))), [""]);
});

Deno.test("a PrefixList under an inclusive method is ignored", async () => {
  const list = `<InclusiveNamespaces xmlns="${EXCLUSIVE}" PrefixList="p"></InclusiveNamespaces>`;
  const form = '<a xmlns:p="u:p" xmlns:q="u:q" Id="a">1</a>';
  const xml = `<r xmlns:p="u:p" xmlns:q="u:q">${A}${signature(reference("#a", transform(INCLUSIVE, list), form))}</r>`;
  assert.deepEqual(await covered(xml), [form]);
});

Deno.test("an ID is read as it is written, or with the escapes of a URI", async () => {
  const form = '<a Id="a(1)"></a>';
  const references = ["#a(1)", "#a%281%29"].map((uri) => reference(uri, "", form)).join("");
  assert.deepEqual(await covered(`<r>${form}${signature(references)}</r>`), [form, form]);
});

Deno.test("idAttributes, omittedUri and signatureName each mend a refusal that names them", async () => {
  const B = '<b ref="b"></b>';
  const byId = `<r>${B}${signature(reference("#b", "", B))}</r>`;
  await expectFailure(() => covered(byId), "selection", /idAttributes/);
  assert.deepEqual(await covered(byId, { idAttributes: [{ localName: "ref" }] }), [B]);

  const omitted = (form: string) => `<r>${A}${B}${B}${signature(reference(undefined, ENVELOPED, form))}</r>`;
  await expectFailure(() => covered(omitted(A)), "signature", /omittedUri/);
  for (const omittedUri of [{ id: "a" }, { localName: "a" }]) {
    assert.deepEqual(await covered(omitted(A), { omittedUri }), [A]);
  }
  const whole = `<r>${A}${B}${B}</r>`;
  assert.deepEqual(await covered(omitted(whole), { omittedUri: "document" }), [whole]);
  await expectFailure(() => covered(omitted(B), { omittedUri: { localName: "b" } }), "selection", /2 match/);

  const renamed = `<r>${A}${signature(reference("#a", "", A)).replace(/(<\/?)Signature\b/g, "$1Auth")}</r>`;
  await expectFailure(() => covered(renamed), "signature", /signatureName/);
  assert.deepEqual(await covered(renamed, { signatureName: { localName: "Auth" } }), [A]);
});

Deno.test("an XPointer selects whole subtrees, with the prefixes of its xmlns parts", async () => {
  const body = '<p:a xmlns:p="u:(p)" k="1">x<!--c--></p:a><b>y</b><c k="1"></c>';
  const keep = transform(`${EXCLUSIVE}WithComments`);
  const first = '<p:a xmlns:p="u:(p)" k="1">x<!--c--></p:a>';
  const forms = {
    "#xpointer(//*[@k='1'])": `${first}<c k="1"></c>`,
    "#xmlns(q=u:^(p^)) xpointer(//q:a)": first,
    "#xpointer(//none)xpointer(/r/b%5B1%5D)": "<b>y</b>",
  };
  const xml = (uri: string, form = "") => `<r>${body}${signature(reference(uri, keep, form))}</r>`;
  for (const [uri, form] of Object.entries(forms)) assert.deepEqual(await covered(xml(uri, form), { allow }), [form]);

  await expectFailure(() => covered(xml("#xpointer(//b)")), "policy", /allow has "xpath"/);
  await expectFailure(() => covered(xml("#xpointer(//none)"), { allow }), "selection", /selects nothing/);
  await expectFailure(() => covered(xml("#xpointer(//b"), { allow }), "signature", /malformed/);
  await expectFailure(() => covered(xml("#xpointer(//p:a)"), { allow }), "xpath", /not bound/);
  await expectFailure(() => covered(xml("#xpointer(1)"), { allow }), "xpath", /node-set/);
  assert.deepEqual(await covered(xml("#xpointer(x)", "<x></x>"), { resolveReference: () => "<x/>" }), ["<x></x>"]);
});

Deno.test("the STR-Transform digests the token, with its default namespace", async () => {
  const method = `<CanonicalizationMethod xmlns="${DSIG}" Algorithm="${EXCLUSIVE}"></CanonicalizationMethod>`;
  const step = transform(
    `${WSS}soap-message-security-1.0#STR-Transform`,
    `<TransformationParameters xmlns="${WSSE}">${method}</TransformationParameters>`,
  );
  const xml = (root: string, pointer: string, form: string) =>
    `<r xmlns:w="${WSSE}"${root}><t:T xmlns:t="u:t" ID="t">x</t:T>` +
    `<w:SecurityTokenReference Id="s">${pointer}</w:SecurityTokenReference>${
      signature(reference("#s", step, form))
    }</r>`;

  const saml = "http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-1.1#SAMLID";
  for (const pointer of ['<w:Reference URI="#t"/>', `<w:KeyIdentifier ValueType="${saml}"> t </w:KeyIdentifier>`]) {
    for (const namespace of ["", "u:d"]) {
      const form = `<t:T xmlns="${namespace}" xmlns:t="u:t" ID="t">x</t:T>`;
      assert.deepEqual(await covered(xml(` xmlns="${namespace}"`, pointer, form)), [form]);
    }
  }
  await expectFailure(() => covered(xml("", '<w:Reference URI="t.xml"/>', "")), "signature", /token in the document/);
});

Deno.test("the references of a signed Manifest follow it, when they are asked for", async () => {
  const inner = `<Manifest xmlns="${DSIG}" Id="n">${reference("b.txt", "", "B")}</Manifest>`;
  const listed = reference("a.txt", "", "A") + reference("#n", "", inner);
  const object = `<Object xmlns="${DSIG}" Id="o"><Manifest>${listed}</Manifest></Object>`;
  const first = reference("#o", "", object).replace("URI=", 'Id="r" Type="u:t" URI=');
  const xml = `<r>${A}${
    signature(first + reference("#a", "", A), { after: `${object}<Object>${inner}</Object>` })
  }</r>`;
  const resolveReference = (uri: string) => uri[0].toUpperCase();

  assert.deepEqual(await covered(xml), [object, A]);
  assert.deepEqual(await covered(xml, { manifests: true, resolveReference }), [object, "A", inner, "B", A]);
  const [{ references }] = await verify(xml, { hmacKey });
  assert.deepEqual(references.map(({ id, type }) => [id, type]), [["r", "u:t"], [undefined, undefined]]);

  await expectFailure(() => covered(xml, { manifests: true, resolveReference: () => "A" }), "digest", /b.txt/);
  const limits = { references: 4 };
  await expectFailure(() => covered(xml, { manifests: true, resolveReference, limits }), "limit", /references/);
});

/** The least `digestAmplification` under which a document verifies: its work, as a multiple of its size. */
async function workRatio(xml: string) {
  for (let ratio = 1;; ratio++) {
    const limits = { amplificationThreshold: 0, amplification: Infinity, digestAmplification: ratio };
    const error = await verify(xml, { hmacKey, limits }).then(() => undefined, (error) => error);
    if (!error) return ratio;
    assert.match(error.message, /digestAmplification/);
  }
}

Deno.test("the work on a batch stays in proportion to its size", async () => {
  const invoice = (i: number) => {
    const form = `<invoice Id="i${i}"><total>${i}</total></invoice>`;
    return form.replace("</invoice>", `${signature(reference(`#i${i}`, ENVELOPED, form))}$&`);
  };
  for (const count of [25, 2500]) {
    assert.equal(await workRatio(`<batch>${Array.from({ length: count }, (_, i) => invoice(i)).join("")}</batch>`), 1);
  }
});

Deno.test("context that each reference walks through is counted, though it is not written", async () => {
  const attributes = Array.from({ length: 9000 }, (_, i) => ` a${i}=""`).join("");
  const xml = `<r${attributes}>${A}${signature(reference("#a", transform(EXCLUSIVE), A).repeat(200))}</r>`;
  const limits = { amplificationThreshold: 0, digestAmplification: 4 };
  await expectFailure(() => covered(xml, { limits }), "limit", /digestAmplification/);
});

Deno.test("a Manifest is checked wherever it lies in what is covered, but not in another signature", async () => {
  const manifest = (text: string) => `<Manifest xmlns="${DSIG}">${reference("a.txt", "", text)}</Manifest>`;
  const options = {
    manifests: true,
    resolveReference: () => "A",
    signatures: (_: unknown, index: number) => index === 0,
  };
  const xml = (content: string) =>
    `<r>${signature(reference("#w", "", `<w Id="w">${content}</w>`))}<w Id="w">${content}</w></r>`;

  assert.equal((await covered(xml(`<v>${manifest("A")}</v>`), options))[1], "A");
  await expectFailure(() => covered(xml(`<v>${manifest("B")}</v>`), options), "digest", /a.txt/);
  const others = `<Signature xmlns="${DSIG}"><Object>${
    manifest("B").replace(` xmlns="${DSIG}"`, "")
  }</Object></Signature>`;
  assert.equal((await covered(xml(others), options)).length, 1);
});

Deno.test("a Filter costs no steps inside what it drops whole", async () => {
  const limits = { xpathSteps: 2000, xpathStepsPerByte: 0 };
  const xml = (steps: string) =>
    `<r>${A}<b Id="b">${"<c/>".repeat(5000)}</b>${signature(reference("", steps + transform(EXCLUSIVE), A))}</r>`;
  const intersection = filter(["intersect", "id('a')"]);
  const subtraction = filter(["subtract", "/"], ["union", "id('a')"]);
  for (const steps of [intersection, subtraction]) assert.deepEqual(await covered(xml(steps), { allow, limits }), [A]);
});

Deno.test("a Filter brings back any kind of node from within what it has dropped", async () => {
  const forms = {
    "//c": '<c xmlns:p="u:p" n="1">t</c>',
    "//@n": ' n="1"',
    "//c/text()": "t",
    "//c/namespace::p": ' xmlns:p="u:p"',
  };
  for (const [path, form] of Object.entries(forms)) {
    for (const steps of [filter(["intersect", path]), filter(["subtract", "/"], ["union", path])]) {
      const xml = `<r><b><c xmlns:p="u:p" n="1">t</c></b>${signature(reference("", steps, form))}</r>`;
      assert.deepEqual(await covered(xml, { allow }), [form]);
    }
  }
});

Deno.test("a Filter costs steps for its own invoice, and not for the batch", async () => {
  const removal = filter(["subtract", "here()/ancestor::*[5]"]);
  const forms = Array.from({ length: 300 }, (_, i) => `<i Id="i${i}">${i}</i>`);
  const batch = forms.map((form, i) => form.replace("</i>", `${signature(reference(`#i${i}`, removal, form))}$&`));
  const limits = { xpathSteps: 0, xpathStepsPerByte: 1 };
  assert.deepEqual(await covered(`<r>${batch.join("")}</r>`, { allow, limits }), forms);
});
