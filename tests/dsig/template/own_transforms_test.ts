import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { sign, signTemplate, verify } from "../../../dsig/mod.ts";
import { canonicalize, type XmlElement } from "../../../mod.ts";
import { covered } from "../../support/covered.ts";
import { decode, encode, expectFailure } from "../../support/expect.ts";
import { DSIG, ENVELOPED, hmacKey, reference, signature, transform } from "../../support/templates.ts";

const A = '<a Id="a">1</a>';
const blank = (references: string, after = "") => signature(references, { template: true, after });

const transforms = {
  "urn:hash": (input: Uint8Array) => createHash("sha256").update(input).digest(),
  "urn:append": (input: Uint8Array, element: XmlElement) => encode(decode(input) + element.textContent),
  /** Drops the Signature that is a child of the top element, and hides what is left. */
  "urn:strip": (input: Uint8Array) =>
    canonicalize(decode(input).replace(/<Signature(?:(?!<Signature ).)*<\/Signature>(?=<\/\w+>$)/, "")).reverse(),
};

Deno.test("sign writes a transform of the caller's, by its URI or with its parameters", async () => {
  const steps = ["urn:append", { algorithm: "urn:append", content: '<p xmlns="u:p">&lt;2</p>' }];
  const signed = decode(
    await sign(`<r>${A}</r>`, { hmacKey, transforms, references: [{ uri: "#a", transforms: steps }] }),
  );
  assert(signed.includes(createHash("sha256").update(`${A}<2`).digest("base64")));
  assert.deepEqual(await covered(signed, { transforms }), [`${A}<2`]);

  const using = (step: string | { algorithm: string; content: string }) =>
    sign(A, { hmacKey, transforms, references: [{ uri: "#a", transforms: [step] }] });
  await expectFailure(() => using("urn:unknown"), "policy", /"urn:unknown" is not supported; the option transforms/);
  await expectFailure(() => using({ algorithm: "urn:append", content: "</ds:Transform>" }), "syntax", /balanced/);
});

Deno.test("a value that such a transform hides is made first", async () => {
  const manifest = `<Object><Manifest Id="m">${reference("#a", "")}</Manifest></Object>`;
  const outer = blank(reference("", ENVELOPED + transform("urn:hash")));
  const inner = blank(reference("#m", transform("urn:hash")), manifest);

  const signed = await signTemplate(`<r>${outer}${A}${inner}</r>`, { hmacKey, transforms });
  assert.equal((await verify(signed, { hmacKey, transforms, manifests: true })).length, 2);
});

Deno.test("such a transform may drop its own Signature, and is a circle if it does not", async () => {
  const inner = `<b Id="b">${blank(reference("#b", transform("urn:strip")))}</b>`;
  const outer = blank(reference("", transform("urn:strip")) + reference("#a", ""));
  const signed = await signTemplate(`<r>${A}${inner}${outer}</r>`, { hmacKey, transforms });
  assert.equal((await verify(signed, { hmacKey, transforms })).length, 2);

  for (const uri of ["urn:hash", "urn:append"]) {
    const template = `<r>${blank(reference("", transform(uri)))}</r>`;
    await expectFailure(() => signTemplate(template, { hmacKey, transforms }), "signature", /circle/);
  }
});

Deno.test("an earlier signature with such a transform is shown to survive", async () => {
  const source = `<r>${A}${signature(reference("#a", transform("urn:append", "2"), `${A}2`))}</r>`;
  assert.equal((await verify(await sign(source, { hmacKey, transforms }), { hmacKey, transforms })).length, 2);
  await expectFailure(() => sign(source, { hmacKey, transforms, ids: ["a"] }), "selection", /would break/);
  await expectFailure(() => sign(source, { hmacKey }), "selection", /the option transforms/);
});

Deno.test("a built-in transform and a digest may be given by their URIs", async () => {
  const source = `<r>${A}</r>`;
  const byName = await sign(source, {
    hmacKey,
    digest: "SHA-512",
    canonicalization: "c14n11",
    references: [{ uri: "#a", transforms: ["enveloped", "exc-c14n"] }],
  });
  const enveloped: string = `${DSIG}enveloped-signature`;
  for (const step of [enveloped, { algorithm: enveloped }]) {
    const byUri = await sign(source, {
      hmacKey,
      digest: "http://www.w3.org/2001/04/xmlenc#sha512",
      canonicalization: "http://www.w3.org/2006/12/xml-c14n11",
      references: [{ uri: "#a", transforms: [step, "http://www.w3.org/2001/10/xml-exc-c14n#"] }],
    });
    assert.equal(decode(byUri), decode(byName));
  }

  const xpath = {
    algorithm: "http://www.w3.org/TR/1999/REC-xpath-19991116",
    content: "<ds:XPath>self::text()</ds:XPath>",
  };
  const allow = ["xpath" as const];
  const references = [{ uri: "#a", transforms: [xpath, `${DSIG}base64`] }];
  assert.deepEqual(await covered(await sign('<r><a Id="a">aGk=</a></r>', { hmacKey, allow, references }), { allow }), [
    "hi",
  ]);

  await expectFailure(() => sign(source, { hmacKey, digest: `${DSIG}sha1` }), "policy", /"sha1"/);
  await assert.rejects(sign(source, { hmacKey, digest: "http://www.w3.org/2001/04/xmldsig-more#sha224" }), TypeError);
});
