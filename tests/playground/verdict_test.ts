import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { sign } from "../../dsig/mod.ts";
import { identity } from "../support/keys.ts";
import { report } from "./reports.ts";

const { privateKey: key, certificate } = await identity("RSA");
const signed = async (options = {}) => new TextDecoder().decode(await sign("<a>café</a>", { key, ...options }));
const notesOn = async (input, settings) => (await report("verify", [input], settings)).notes;

Deno.test("a document that does not parse is still diagnosed", async () => {
  const [error, finding] = await notesOn(new Uint8Array(Buffer.from(await signed(), "latin1")), { certificate });
  assert.match(error.title, /error at line 1, column 7/);
  assert.match(finding.title, /because of the encoding/);
});

Deno.test("a finding that rests on the embedded certificate says so", async () => {
  const [{ title, facts }] = await notesOn((await signed({ certificate })).replace("café", "tea"), {
    trust: "embedded",
  });
  assert.match(title, /content has changed/);
  assert.match(facts.at(-1)[1], /untrusted/);
});

Deno.test("what stops a check is named", async () => {
  const sha1 = await signed({ digest: "SHA-1", allow: ["sha1"] });
  const cases = [
    [sha1, { certificate }, /"sha1"/],
    [await signed(), { certificate: key }, /private key/],
    [await signed(), { trust: "embedded" }, /no certificate/],
    [`<!DOCTYPE a>${await signed()}`, { certificate }, /"doctype"/],
    ["<a/>", { certificate }, /no Signature/],
  ];
  for (const [input, settings, message] of cases) {
    const [{ tone, text }] = await notesOn(input, settings);
    assert.equal(tone, "bad");
    assert.match(text, message);
  }
  assert.equal((await notesOn(sha1, { certificate, allow: ["sha1"] }))[0].tone, "good");
});

Deno.test("renamed prefixes and a later signature are named, and a clue stands apart from the cause", async () => {
  const xml = await signed();
  const [renamed, changed] = await notesOn(xml.replace(/\bds\b/g, "ns1").replace("café", "<ns0:b xmlns:ns0='u:b'/>"), {
    certificate,
  });
  assert.match(renamed.title, /because of namespaces/);
  assert.doesNotMatch(changed.text, /clue/);
  assert.match(changed.facts.find(([label]) => label === "A clue, not a cause")[1], /machine-made/);

  const later = /<ds:Signature.*<\/ds:Signature>/.exec(await signed({ digest: "SHA-512" }))[0];
  const [added] = await notesOn(xml.replace("</a>", `${later}$&`), { certificate });
  assert.match(added.title, /because of a later signature/);
});
