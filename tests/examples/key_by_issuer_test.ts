import assert from "node:assert/strict";
import { sign } from "../../dsig/mod.ts";
import { assertionFrom } from "../../examples/key-by-issuer.ts";
import { decode } from "../support/expect.ts";
import { identity } from "../support/keys.ts";
import { NEEDS_TOOLS, runExample, xmlsecVerify } from "./programs.ts";

const SAML = "urn:oasis:names:tc:SAML:2.0";
const [first, second] = [await identity("P-256"), await identity("P-256", "other")];

// A damaged key is an error once it is read, so these entries show that no other provider's key is.
const providers = new Map(Array.from({ length: 4998 }, (_, index) => [`urn:idp:${index}`, ["damaged"]]));
providers.set("urn:first", [first.certificate]).set("urn:second", [second.certificate]);

async function response(outer: string, inner: string, id: string, key: string) {
  const assertion = `<Assertion ID="a"><Issuer>${inner}</Issuer></Assertion>`;
  const xml = `<p:Response xmlns:p="${SAML}:protocol" xmlns="${SAML}:assertion" ID="r">` +
    `<Issuer>${outer}</Issuer>${assertion}</p:Response>`;
  return decode(await sign(xml, { key, ids: [id] }));
}

Deno.test("the Issuer chooses one key among 5,000 providers", NEEDS_TOOLS, async () => {
  const signed = await response("urn:second", "urn:second", "a", second.privateKey);
  await xmlsecVerify(signed, { key: second.publicKey }, "--pubkey-pem", "key", "--id-attr:ID", "Assertion");

  const files = { "providers.json": JSON.stringify(Object.fromEntries(providers)), "a.xml": signed };
  assert.equal(await runExample("key-by-issuer.ts", files, "providers.json", "a.xml"), "Signed by urn:second\n");
});

Deno.test("no provider can speak for another", async () => {
  const byFirst = async (outer: string, inner: string, id: string) =>
    assertionFrom(providers, await response(outer, inner, id, first.privateKey));

  assert.equal((await byFirst("urn:first", "urn:first", "r")).textContent, "urn:first");
  await assert.rejects(byFirst("urn:first", "urn:second", "r"), /not the Issuer/);
  await assert.rejects(byFirst("urn:first", "urn:second", "a"), { code: "signature" });
  await assert.rejects(byFirst("urn:unknown", "urn:unknown", "a"), { code: "signature" });
  await assert.rejects(byFirst("urn:first", "urn:first</Issuer><Issuer>urn:second", "a"), /one Issuer/);
});
