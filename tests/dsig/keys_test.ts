import assert from "node:assert/strict";
import { createPrivateKey, createPublicKey } from "node:crypto";
import { sign, verify } from "../../dsig/mod.ts";
import { encode, expectFailure } from "../support/expect.ts";
import { identity } from "../support/keys.ts";

for (const kind of ["RSA", "P-256", "P-384", "P-521", "Ed25519"] as const) {
  Deno.test(`${kind} keys work in every form`, async () => {
    const own = await identity(kind), bare = own.certificate.replace(/-----.*-----/g, "");
    const legacy = kind === "Ed25519"
      ? []
      : [createPrivateKey(own.privateKey).export({ type: kind === "RSA" ? "pkcs1" : "sec1", format: "pem" })];
    const pkcs1 = kind === "RSA" ? [createPublicKey(own.publicKey).export({ type: "pkcs1", format: "pem" })] : [];
    const publicForms = [
      own.certificate,
      bare,
      encode(bare),
      own.certificateDer,
      own.publicKey,
      own.spki,
      own.publicJwk,
      own.pair.publicKey,
      ...pkcs1,
    ];
    for (
      const key of [
        own.privateKey,
        own.pkcs8,
        own.privateJwk,
        JSON.stringify(own.privateJwk),
        own.pair.privateKey,
        ...legacy,
      ]
    ) {
      const signed = await sign("<a/>", { key });
      for (const form of publicForms) assert.equal((await verify(signed, { keys: [form] }))[0].keyIndex, 0);
    }
  });
}

Deno.test("of several keys and bundles, the result tells which one signed", async () => {
  const [signer, old, other] = await Promise.all([
    identity("P-256"),
    identity("P-256", "stranger"),
    identity("Ed25519"),
  ]);
  const signed = await sign("<a/>", { key: signer.privateKey });
  const bundle = `subject=old\r\n${old.certificate}${signer.privateKey}${signer.certificate}`.replace(/\n/g, "\r\n");
  assert.equal((await verify(signed, { keys: [other.certificate, old.publicKey, bundle] }))[0].keyIndex, 2);
  await expectFailure(() => verify(signed, { keys: [other.certificate] }), "signature", /no key in "keys" fits/);
});

Deno.test("a CryptoKey that can be exported serves for other hashes and schemes", async () => {
  const { pair } = await identity("RSA");
  const signed = await sign("<a/>", { key: pair.privateKey, padding: "pss", digest: "SHA-512" });
  assert.match((await verify(signed, { keys: [pair.publicKey] }))[0].algorithm, /#sha512-rsa-MGF1$/);
});

Deno.test("an RSA key under 2,048 bits needs to be allowed", async () => {
  const { privateKey: key, certificate } = await identity("RSA-1024");
  await expectFailure(() => sign("<a/>", { key }), "policy", /1024 bits.*"weak-keys"/);
  const signed = await sign("<a/>", { key, allow: ["weak-keys"] });
  await expectFailure(() => verify(signed, { keys: [certificate] }), "policy", /"weak-keys"/);
  assert.equal((await verify(signed, { keys: [certificate], allow: ["weak-keys"] })).length, 1);
});

Deno.test("a key of the wrong sort says what is wrong with it", async () => {
  const own = await identity("P-256"), signed = await sign("<a/>", { key: own.privateKey });
  await expectFailure(() => verify(signed, { keys: [own.privateKey] }), "signature", /is it a private key/);
  await expectFailure(() => verify(signed, { keys: [own.certificate.slice(0, 200)] }), "signature", /no END line/);
  await expectFailure(() => verify(signed, { keys: [own.certificateDer.slice(0, 100)] }), "signature", /damaged/);
  await expectFailure(() => sign("<a/>", { key: own.certificate }), "signature", /one private key/);
  await expectFailure(
    () => sign("<a/>", { key: own.privateKey.replaceAll("PRIVATE", "ENCRYPTED PRIVATE") }),
    "signature",
    /encrypted/,
  );
});
