import assert from "node:assert/strict";
import { createPrivateKey, createPublicKey } from "node:crypto";
import { sign, verify } from "../../../dsig/mod.ts";
import { encodeBase64 } from "../../../keys/base64.ts";
import { encode, expectFailure } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";
import { DSIG, ENVELOPED, reference, signature } from "../../support/templates.ts";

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

/** Signs a template with WebCrypto itself. */
async function signTemplate(template: string, makeValue: (signedInfo: Uint8Array<ArrayBuffer>) => Promise<Uint8Array>) {
  const value = await makeValue(encode(/<SignedInfo.*<\/SignedInfo>/.exec(template)![0]));
  return `<a>${template.replace("<SignatureValue>", `$&${encodeBase64(value)}`)}</a>`;
}

const WHOLE = reference("", ENVELOPED, "<a></a>");

Deno.test("RSA-PSS takes its hash and salt from RSAPSSParams", async () => {
  const { pkcs8, certificate } = await identity("RSA"), more = "http://www.w3.org/2007/05/xmldsig-more#";
  const algorithm = { name: "RSA-PSS", hash: "SHA-512", saltLength: 20 };
  const key = await crypto.subtle.importKey("pkcs8", pkcs8, algorithm, false, ["sign"]);
  const digestMethod = (name: string) =>
    `<DigestMethod xmlns="${DSIG}" Algorithm="http://www.w3.org/2001/04/xmlenc#${name}"></DigestMethod>`;
  const signedWith = (mask: string, salt: number) => {
    const parameters = `<RSAPSSParams xmlns="${more}">${digestMethod("sha512")}` +
      `<MaskGenerationFunction Algorithm="${more}MGF1">${
        digestMethod(mask)
      }</MaskGenerationFunction><SaltLength>${salt}</SaltLength></RSAPSSParams>`;
    const template = signature(WHOLE, { method: `${more}rsa-pss`, parameters, template: true });
    return signTemplate(template, async (data) => new Uint8Array(await crypto.subtle.sign(algorithm, key, data)));
  };
  const check = async (mask: string, salt: number) => verify(await signedWith(mask, salt), { keys: [certificate] });
  assert.equal((await check("sha512", 20))[0].algorithm, `${more}rsa-pss`);
  await expectFailure(() => check("sha512", 32), "signature", /does not verify/);
  await expectFailure(() => check("sha256", 20), "policy", /another hash for the mask/);
});

Deno.test("an ECDSA value whose halves lack their leading zeros is accepted", async () => {
  const { pair } = await identity("P-521"), method = "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha512";
  const xml = await signTemplate(signature(WHOLE, { method, template: true }), async (data) => {
    // On this curve, a quarter of all values start both halves with a zero.
    for (let tries = 0; tries < 200; tries++) {
      const value = new Uint8Array(await crypto.subtle.sign({ name: "ECDSA", hash: "SHA-512" }, pair.privateKey, data));
      if (value[0] === 0 && value[66] === 0) return value.filter((_, i) => i % 66 !== 0);
    }
    throw new Error("no value had short halves");
  });
  assert.equal((await verify(xml, { keys: [pair.publicKey] })).length, 1);
});
