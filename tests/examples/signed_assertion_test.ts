import assert from "node:assert/strict";
import { sign } from "../../dsig/mod.ts";
import { signedAssertion } from "../../examples/worker/signed-assertion.ts";
import { decode, expectFailure } from "../support/expect.ts";
import { identity } from "../support/keys.ts";

const SAML = "urn:oasis:names:tc:SAML:2.0";
const SIGNATURE = /<ds:Signature[^]*<\/ds:Signature>/;
const { privateKey, certificate } = await identity("P-256");

const assertion = (user: string, more = "") =>
  `<Assertion xmlns="${SAML}:assertion" ID="${user}"><Subject><NameID>${user}</NameID></Subject>${more}</Assertion>`;
const response = (content: string, id = "r") => `<Response xmlns="${SAML}:protocol" ID="${id}">${content}</Response>`;
const advised = (user: string, advice: string) => assertion(user, `<Advice>${advice}</Advice>`);

async function signed(xml: string, key = privateKey) {
  return decode(await sign(xml, { key, ids: [/ID="(\w+)"/.exec(xml)![1]] }));
}

async function subjectOf(xml: string | Uint8Array) {
  return (await signedAssertion(xml, { keys: [certificate] })).elements("Subject")[0].textContent;
}

const refuses = (xml: string, message: RegExp) => expectFailure(() => subjectOf(xml), "signature", message);
const bob = await signed(assertion("bob"));

Deno.test("a signed assertion in Advice is never the answer", async () => {
  const fromElsewhere = await signed(assertion("bob"), (await identity("P-256", "other")).privateKey);

  for (const advice of [bob, fromElsewhere]) {
    const alice = advised("alice", advice);
    assert.equal(await subjectOf(await signed(response(alice))), "alice");
    assert.equal(await subjectOf(await signed(response(await signed(alice)))), "alice");
    assert.equal(await subjectOf(response(await signed(alice))), "alice");
    await refuses(response(alice), /no signature/);
  }
});

Deno.test("a Response may be signed as the whole document", async () => {
  assert.equal(await subjectOf(await sign(response(advised("alice", bob)), { key: privateKey })), "alice");
});

Deno.test("a signature that was moved lends nothing to its new place", async () => {
  const [signature] = SIGNATURE.exec(bob)!;
  await refuses(response(assertion("eve", `${signature}<Advice>${assertion("bob")}</Advice>`)), /does not cover/);
  await refuses(response(signature + advised("eve", assertion("bob"))), /does not cover/);

  const genuine = response(assertion("alice"));
  const [ofResponse] = SIGNATURE.exec(await signed(genuine))!;
  await refuses(response(`${ofResponse}<Extensions>${genuine}</Extensions>`, "forged"), /does not cover/);
  await refuses(response(await signed(genuine) + assertion("eve"), "forged"), /no signature/);
});

Deno.test("what is slipped into a Signature is not read", async () => {
  const genuine = await signed(response(assertion("alice")));
  assert.equal(await subjectOf(genuine.replace("</ds:Signature>", `<ds:Object>${bob}</ds:Object>$&`)), "alice");
});

Deno.test("two signed assertions, or none, are refused", async () => {
  await refuses(response(await signed(assertion("alice")) + bob), /found 2/);
  await refuses(await signed(response(assertion("alice") + bob)), /found 2/);
  await refuses(await signed(response(`<Extensions>${bob}</Extensions>`)), /found 0/);
});
