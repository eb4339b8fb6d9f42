// Documents that once made verify work out of proportion, under the default limits.
import assert from "node:assert/strict";
import { WSSE } from "../../dsig/algorithms.ts";
import { verify, verifyStream } from "../../dsig/mod.ts";
import { countWork } from "../../fuzz/properties/signatures/work.ts";
import { canonicalize, type XmlElement } from "../../mod.ts";
import { expectFailure } from "../support/expect.ts";
import { DSIG, ENVELOPED, EXCLUSIVE, hmacKey, reference, signature, transform } from "../support/templates.ts";

const A = '<a Id="a"></a>';
const genuine = signature(reference("#a", transform(EXCLUSIVE), A));

Deno.test("a token is read once, however many references point to it", async () => {
  const pointers = '<w:SecurityTokenReference><w:Reference URI="#t"/></w:SecurityTokenReference>'.repeat(2000);
  const xml = `<r xmlns:w="${WSSE}"><w:BinarySecurityToken Id="t" ValueType="${"v".repeat(200_000)}"/>` +
    `${signature(reference("", ""), { after: `<KeyInfo>${pointers}</KeyInfo>` })}</r>`;
  const work = await countWork(() => expectFailure(() => verify(xml, { findKeys: () => [] }), "signature", /no key/));
  assert(work < xml.length, `${work} steps`);
});

Deno.test("declarations that are never written are charged for each copy of a signature", async () => {
  const unused = Array.from({ length: 5000 }, (_, i) => ` xmlns:p${i}="u:"`).join("");
  const xml = (copies: number) => `<r><a Id="a"${unused}/>${genuine.repeat(copies)}</r>`;
  assert.equal((await verify(xml(10), { hmacKey })).length, 10);
  await expectFailure(() => verify(xml(500), { hmacKey }), "limit", /digestAmplification/);
});

Deno.test("Manifests that a reference does not cover cost it nothing", async () => {
  const xml = `<r xmlns:d="${DSIG}">${A}${"<d:Manifest/>".repeat(20_000)}${genuine.repeat(200)}</r>`;
  const work = await countWork(() => verify(xml, { hmacKey, manifests: true }));
  assert(work < xml.length, `${work} steps`);
});

Deno.test("a SignedInfo that expands is refused before it is written, and before any key is asked for", async () => {
  const signed = signature(reference("", ENVELOPED)).replace("</DigestMethod>", `${"<n:u/>".repeat(95)}$&`);
  const xml = `<r xmlns:n="u:${"n".repeat(900_000)}">${signed}</r>`;
  const options = { findKeys: () => assert.fail("a key was asked for") };

  for (const run of [() => verify(xml, options), () => verifyStream(new Blob([xml]).stream(), options)]) {
    const work = await countWork(() => expectFailure(run, "limit", /amplification of the input by SignedInfo/));
    assert(work < 4 * xml.length, `${work} steps`);
  }
});

Deno.test("what a user reads of a tree is never charged, in a callback or afterwards", async () => {
  const kept: XmlElement[] = [];
  const readOften = ({ parent }: XmlElement) => {
    for (let i = 0; i < 100; i++) assert(parent.textContent.length + canonicalize(parent).length > 2000);
  };
  const findKeys = ({ signature }: { signature: XmlElement }) => (readOften(signature), kept.push(signature), []);

  const xml = `<r>${"x".repeat(2000)}${A}${genuine}</r>`;
  assert.equal((await verify(xml, { hmacKey, findKeys, limits: { amplificationThreshold: 0 } })).length, 1);
  readOften(kept[0]);
});

Deno.test("a Signature in a stream does not pay for the IDs of elements that have passed", async () => {
  const names = Array.from({ length: 500 }, (_, i) => `e${i}`);
  const doctype = `<!DOCTYPE r [${names.map((name) => `<!ATTLIST ${name} i ID "${name}">`).join("")}]>`;
  const xml = `${doctype}<r xmlns:d="${DSIG}"><${names.join("/><")}/>${"<d:Signature/>".repeat(1000)}</r>`;
  const run = () => verifyStream(new Blob([xml]).stream(), { hmacKey, allow: ["doctype"], signatures: () => false });
  await expectFailure(run, "signature", /no signature that the option signatures chooses/);
});

Deno.test("text that is too short for a certificate is not decoded", async () => {
  const after = `<KeyInfo><X509Data>${"<X509Certificate>AAAA</X509Certificate>".repeat(100)}</X509Data></KeyInfo>`;
  const xml = `<r>${A}${signature(reference("#a", transform(EXCLUSIVE), A), { after })}</r>`;
  const decode = atob;
  let calls = 0;
  globalThis.atob = (digits) => (calls++, decode(digits));
  await verify(xml, { hmacKey, findKeys: () => [] }).finally(() => globalThis.atob = decode);
  assert(calls < 10, `${calls} calls`);
});
