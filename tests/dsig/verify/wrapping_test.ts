// However a signed document is rearranged, it is refused, or only what was signed comes back.
import assert from "node:assert/strict";
import { sign, verify, XmlError } from "../../../dsig/mod.ts";
import { select } from "../../../xpath/mod.ts";
import { decode, encode, expectFailure } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";

const { privateKey, certificate } = await identity("P-256"), keys = [certificate];
const USER = "ann@example.org.other.example";
const ASSERTION = `<Assertion ID="a"><NameID>${USER}</NameID></Assertion>`;
const signed = decode(await sign(ASSERTION, { key: privateKey, ids: ["a"] }));
const signature = /<ds:Signature .*<\/ds:Signature>/.exec(signed)![0];
const forged = (id: string, content = "") => `<Assertion ID="${id}"><NameID>admin</NameID>${content}</Assertion>`;
const withObject = (content: string) => signature.replace("</ds:Signature>", `<ds:Object>${content}</ds:Object>$&`);

const HARMLESS = {
  "moved into a wrapper": `${forged("b")}<Extensions>${signed}</Extensions>`,
  "nested in a forgery": forged("b", signed),
  "with its signature moved to a forgery": forged("b", signature) + ASSERTION,
  "with a forgery in an Object": signed.replace(signature, withObject(forged("b"))),
  "split by a comment": signed.replace("example.org", "$&<!---->"),
  "split by CDATA": signed.replace("example.org", "$&<![CDATA[]]>"),
};

const REFUSED = {
  "duplicated before": forged("a") + signed,
  "duplicated after": signed + forged("a"),
  "duplicated under another ID attribute": `<Assertion id="a"/>${signed}`,
  "duplicated whole": signed + signed,
  "hidden in the Object of its own signature": forged("b", withObject(ASSERTION)),
  "replaced, with the original in the Object": forged("a", withObject(ASSERTION)),
  "split by an instruction": signed.replace("example.org", "$&<?p?>"),
  "with a second SignedInfo": signed.replace(/<ds:SignedInfo>.*<\/ds:SignedInfo>/, "$&$&"),
  "with a second signature inside": signed.replace(signature, signature + signature),
  "with its digest in a comment": signed.replace(USER, "admin").replace(/(<ds:DigestValue>)([^<]*)/, "$1<!--AAAA-->$2"),
  "moved into another namespace": `<x xmlns="u:other">${signed}</x>`,
};

for (const [name, content] of Object.entries(HARMLESS)) {
  Deno.test(`an assertion ${name} comes back as it was signed, and alone`, async () => {
    const [{ references: [{ bytes, element }] }, ...others] = await verify(`<Response>${content}</Response>`, { keys });
    assert.deepEqual([decode(bytes), others], [ASSERTION, []]);
    assert.deepEqual(select(element!, "//text()").map(({ textContent }) => textContent), [USER]);
    assert.equal(element!.parent.type, "document");
  });
}

for (const [name, content] of Object.entries(REFUSED)) {
  Deno.test(`an assertion ${name} is refused`, () =>
    assert.rejects(verify(`<Response>${content}</Response>`, { keys }), XmlError));
}

Deno.test("changing the returned bytes does not change the element", async () => {
  const [{ references: [reference] }] = await verify(signed, { keys });
  reference.bytes.fill(0);
  assert.equal(reference.element?.textContent, USER);
});

Deno.test("the certificate in KeyInfo is no reason for trust", async () => {
  const stranger = await identity("P-256", "stranger");
  const xml = await sign(ASSERTION, { key: stranger.privateKey, certificate: stranger.certificate });
  await expectFailure(() => verify(xml, { keys }), "signature", /does not verify/);
});

Deno.test("a public key never serves as an HMAC secret", async () => {
  const secret = await crypto.subtle.importKey("raw", encode(certificate), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
  ]);
  const xml = await sign(ASSERTION, { hmacKey: secret });
  await expectFailure(() => verify(xml, { keys }), "signature", /no key in "hmacKey"/);
  await assert.rejects(verify(xml, { hmacKey: encode(certificate) }), TypeError);
});

Deno.test("nor does one that is slightly off", async () => {
  const { certificateDer, publicJwk } = await identity("P-256");
  const forms = [
    Uint8Array.of(...certificateDer, 13, 10),
    encode(certificate + certificate.slice(0, 60)),
    encode(JSON.stringify({ keys: [publicJwk] })),
  ];
  for (const hmacKey of forms) await assert.rejects(verify(signed, { hmacKey }), TypeError);
});
