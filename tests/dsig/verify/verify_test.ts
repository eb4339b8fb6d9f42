import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { DigestError, verify } from "../../../dsig/mod.ts";
import { covered } from "../../support/covered.ts";
import { decode, expectFailure } from "../../support/expect.ts";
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

const A = '<a Id="a">1</a>';
const beside = (markup: string) => `<r>${A}${markup}</r>`;
const GOOD = reference("#a", "", A);

Deno.test("only the XPointer forms keep comments", async () => {
  const keep = ENVELOPED + transform(`${EXCLUSIVE}WithComments`);
  const forms = {
    "": '<r><a Id="a"></a></r>',
    "#xpointer(/)": '<!--1-->\n<r><a Id="a"><!--2--></a></r>',
    "#a": '<a Id="a"></a>',
    "#xpointer(id('a'))": '<a Id="a"><!--2--></a>',
  };
  const references = Object.entries(forms).map(([uri, form]) => reference(uri, keep, form)).join("");
  assert.deepEqual(
    await covered(`<!--1--><r><a Id="a"><!--2--></a>${signature(references)}</r>`),
    Object.values(forms),
  );
});

Deno.test("an enveloping signature covers its Object, and base64 decodes the text of one", async () => {
  const object = `<Object xmlns="${DSIG}" Id="o">aGVs<b>bG8=</b></Object>`;
  const references = reference("#o", "", object) + reference("#o", transform(`${DSIG}base64`), "hello");
  const [{ references: [first, second] }] = await verify(signature(references, { after: object }), { hmacKey });
  assert.deepEqual([first.element?.localName, second.element, decode(second.bytes)], ["Object", undefined, "hello"]);
});

Deno.test("a detached resource comes from the caller, as bytes or to be parsed", async () => {
  const xml = signature(reference("a.xml", "", "<a  />") + reference("a.xml", transform(EXCLUSIVE), "<a></a>"));
  assert.deepEqual(await covered(xml, { resolveReference: () => Promise.resolve("<a  />") }), ["<a  />", "<a></a>"]);
  await expectFailure(() => covered(xml), "signature", /"a.xml".*resolveReference/);
});

Deno.test("the XPath transforms choose nodes, and here() is the expression's element", async () => {
  const own = "count(ancestor-or-self::* | here()/ancestor::*[5]) != count(ancestor-or-self::*)";
  const steps = filter(["intersect", "//a"], ["subtract", "//b"], ["union", "//c"]);
  const body = "<a><b>1<c>2</c></b></a><d></d>", forms = [`<r>${body}</r>`, "<a><c>2</c></a>"];
  const xml = `<r>${body}${signature(reference("", xpath(own), forms[0]) + reference("", steps, forms[1]))}</r>`;
  assert.deepEqual(await covered(xml, { allow: ["xpath"] }), forms);
});

Deno.test("C14N 2.0 takes its parameters from the transform", async () => {
  const uri = "http://www.w3.org/2010/xml-c14n2",
    parameter = (name: string, value: string) => `<${name} xmlns="${uri}">${value}</${name}>`;
  const parameters = parameter("IgnoreComments", "true") + parameter("TrimTextNodes", "true") +
    parameter("PrefixRewrite", "sequential") +
    parameter("QNameAware", '<Element NS="u:a" Name="a"></Element>');
  const form = '<n0:a xmlns:n0="u:a" xmlns:n1="u:p" Id="a">n1:x</n0:a>';
  assert.deepEqual(
    await covered(
      `<r xmlns:p="u:p"><a xmlns="u:a" Id="a"> p:x </a>${
        signature(reference("#a", transform(uri, parameters), form))
      }</r>`,
    ),
    [form],
  );
});

Deno.test("every signature must hold, unless the caller chooses among them", async () => {
  const xml = beside(signature(GOOD) + signature(reference("#a", "", "other")));
  await expectFailure(() => covered(xml), "digest", /"#a"/);
  assert.deepEqual(await covered(xml, { signatures: (_, index) => index === 0 }), [A]);
  await expectFailure(() => covered(xml, { signatures: () => false }), "signature", /no signature/);
});

Deno.test("a digest error carries the bytes that were digested", async () => {
  const error = await expectFailure(
    () => covered(beside(signature(GOOD)).replace(">1<", ">2<")),
    "digest",
    /untrustedBytes/,
  );
  assert(error instanceof DigestError);
  assert.deepEqual([error.uri, decode(error.untrustedBytes)], ["#a", '<a Id="a">2</a>']);
  const digests = [A, '<a Id="a">2</a>'].map((text) => createHash("sha256").update(text).digest("base64"));
  assert.deepEqual([error.expectedDigest, error.computedDigest], digests);
});

Deno.test("no reference is processed before SignedInfo is authenticated", async () => {
  const asked: string[] = [], xml = signature(reference("a.xml", "", "x")).replace("a.xml", "b.xml");
  await expectFailure(
    () => covered(xml, { resolveReference: (uri) => void asked.push(uri) }),
    "signature",
    /does not verify/,
  );
  assert.deepEqual(asked, []);
});

Deno.test("each refusal has its own message", async () => {
  const good = signature(GOOD), value = /<SignatureValue>.*<\/SignatureValue>/.exec(good)![0];
  const cases: [string, string, RegExp][] = [
    ["", "signature", /no signature/],
    [signature(""), "signature", /no Reference/],
    [`<b ID="a"/>${good}`, "selection", /ambiguous/],
    [signature(reference("#none", "", "")), "selection", /No element has the ID "none"/],
    [signature(GOOD, { after: value }), "signature", /<SignatureValue> is repeated/],
    [signature(GOOD, { after: "<Object/><KeyInfo/>" }), "signature", /<KeyInfo> is repeated, out of order/],
    [good.replace(value, "").replace("<SignedInfo", `${value}<SignedInfo`), "signature", /out of order/],
    [good.replace("</SignatureValue>", "!</SignatureValue>"), "signature", /not valid base64/],
    [good.replace("</DigestValue>", "<b/></DigestValue>"), "signature", /text only/],
    [signature(GOOD.replace(' URI="#a"', "")), "signature", /no URI attribute/],
    [signature(reference("#a", transform("http://www.w3.org/TR/1999/REC-xslt-19991116"), A)), "policy", /XSLT/],
    [signature(GOOD, { method: `${DSIG}dsa-sha1` }), "policy", /DSA/],
    [signature(reference("#a", "", A, "http://www.w3.org/2001/04/xmldsig-more#md5")), "policy", /MD5/],
    [signature(GOOD, { parameters: "<HMACOutputLength>128</HMACOutputLength>" }), "signature", /truncated HMAC/],
    [good.replace(value, "<SignatureValue></SignatureValue>"), "signature", /truncated HMAC/],
    [signature(reference("#o", ENVELOPED, ""), { after: '<Object Id="o"/>' }), "signature", /inside its own Signature/],
    [signature(reference("#a", "", A, `${DSIG}sha1`)), "policy", /allow has "sha1"/],
    [signature(reference("#a", xpath("1"), A)), "policy", /allow has "xpath"/],
    [`<b xmlns="relative"/>${good}`, "policy", /allow has "relative-namespaces"/],
  ];
  for (const [markup, code, message] of cases) await expectFailure(() => covered(beside(markup)), code, message);
  await expectFailure(() => covered(`<!DOCTYPE r>${beside(good)}`), "policy", /allow has "doctype"/);
});

Deno.test("a transform that fails is never digested as empty", async () => {
  const xml = signature(reference("a.xml", transform(EXCLUSIVE), ""));
  await expectFailure(() => covered(xml, { resolveReference: () => "<broken" }), "syntax", /Expected/);
});

Deno.test("wrong options reject with a TypeError", async () => {
  for (
    const options of [undefined, {}, { keys: [] }, { keys: "pem" }, { hmacKey: "text" }, { hmacKey, allow: ["md5"] }, {
      hmacKey,
      key: "x",
    }]
  ) {
    await assert.rejects(verify("<a/>", options as never), TypeError);
  }
});

Deno.test("a document with EncryptedData and no signature is pointed to decrypt", async () => {
  const xml = '<r><EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/></r>';
  await expectFailure(() => verify(xml, { hmacKey }), "signature", /no signature, but it has EncryptedData.*xenc/);
  await expectFailure(() => verify("<EncryptedData/>", { hmacKey }), "signature", /no signature; the option/);
});
