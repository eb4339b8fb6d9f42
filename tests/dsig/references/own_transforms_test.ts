import assert from "node:assert/strict";
import { diagnose, signTemplate, verify } from "../../../dsig/mod.ts";
import type { XmlElement } from "../../../mod.ts";
import { covered } from "../../support/covered.ts";
import { decode, encode, expectFailure } from "../../support/expect.ts";
import { DSIG, EXCLUSIVE, hmacKey, reference, signature, transform } from "../../support/templates.ts";

const UPPER = "urn:example:upper";
const transforms = { [UPPER]: (input: Uint8Array) => encode(decode(input).toUpperCase()) };
const FORM = '<A XMLNS:U="URN:U" ID="A">TEA</A>';
const document = (inner: string) => `<r xmlns:u="urn:u"><a Id='a'>t<!--c-->ea</a>${inner}</r>`;
const signed = (steps = transform(UPPER), form = FORM) => document(signature(reference("#a", steps, form)));

Deno.test("a transform of the caller's gets a node-set as C14N 1.0, in verify, diagnose and signTemplate", async () => {
  assert.deepEqual(await covered(signed(), { transforms }), [FORM]);
  assert.deepEqual(await diagnose(signed(), { hmacKey, transforms }), []);

  const template = document(signature(reference("#a", transform(UPPER)), { template: true }));
  assert.equal(decode(await signTemplate(template, { hmacKey, transforms })), signed());
});

Deno.test("a built-in transform can follow one of the caller's", async () => {
  const xml = signed(transform(UPPER) + transform(EXCLUSIVE), "<b></b>");
  const options = { transforms: { [UPPER]: () => Promise.resolve(encode("<b/>")) } };
  assert.deepEqual(await covered(xml, options), ["<b></b>"]);
});

Deno.test("an unknown transform is named with the option, and is never found on Object.prototype", async () => {
  for (const uri of ["urn:example:other", "constructor", "toString", "__proto__"]) {
    const message = new RegExp(`"${uri}" is not supported; the option transforms`);
    await expectFailure(() => covered(signed(transform(uri)), { transforms }), "policy", message);
  }
});

Deno.test("the option transforms cannot replace a built-in one, and takes only functions that give bytes", async () => {
  const run = transforms[UPPER];
  const wrong = [{ [EXCLUSIVE]: run }, { [`${DSIG}base64`]: run }, { [UPPER]: 1 }, new Map(), { [UPPER]: () => FORM }];
  for (const given of wrong) {
    await assert.rejects(covered(signed(), { transforms: given as never }), /TypeError: .*"transforms" must be/);
  }
});

Deno.test("a transform of the caller's runs only under an authentic SignedInfo, and sees only that", async () => {
  const seen: XmlElement[] = [];
  const spy = { [UPPER]: (input: Uint8Array, element: XmlElement) => (seen.push(element), transforms[UPPER](input)) };
  const xml = signed(transform(UPPER, "<Mode>all</Mode>"));

  await expectFailure(() => covered(xml.replace("all", "few"), { transforms: spy }), "signature", /does not verify/);
  assert.equal(seen.length, 0);

  await covered(xml.replace("all", "a<!--unsigned-->ll"), { transforms: spy });
  assert.deepEqual(seen[0].elements("Mode")[0].children.map(({ textContent }) => textContent), ["all"]);
});

Deno.test("the output of a transform is copied and charged", async () => {
  const output = encode(FORM);
  const [{ references }] = await verify(signed(), { hmacKey, transforms: { [UPPER]: () => output } });
  output.fill(0);
  assert.equal(decode(references[0].bytes), FORM);

  const huge = { [UPPER]: () => new Uint8Array(9 << 20) };
  await expectFailure(() => covered(signed(), { transforms: huge }), "limit", /digestAmplification/);
});
