import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import {
  createPrivateKey,
  createPublicKey,
  createSecretKey,
  generateKeyPairSync,
  generatePrimeSync,
  X509Certificate,
} from "node:crypto";
import { sign, verify, XmlError } from "../../../dsig/mod.ts";
import { decodeBase64, encodeBase64 } from "../../../keys/base64.ts";
import { describeCertificate } from "../../../keys/certificate.ts";
import { BIT_STRING, INTEGER, readSequence, SEQUENCE, writeValue } from "../../../keys/der.ts";
import { recoverRsaBlock } from "../../../keys/rsa.ts";
import { decode, encode, expectFailure } from "../../support/expect.ts";
import { certify, identity, pem } from "../../support/keys.ts";

const bare = (text: string) => text.replace(/-----.*-----|\s/g, "");
const fromUrl = (text?: string) => new Uint8Array(Buffer.from(text!, "base64url"));

Deno.test("PEM inside DER is never read, wherever a key or certificate is", async () => {
  const [own, stranger] = await Promise.all([identity("P-256"), identity("P-256", "stranger")]);
  const der = certify(own.spki, `\n${stranger.certificate}${stranger.privateKey}`);
  const [byOwn, byStranger] = await Promise.all([own, stranger].map(({ privateKey: key }) => sign("<a/>", { key })));

  assert.equal((await verify(byOwn, { keys: [der] })).length, 1);
  await expectFailure(() => verify(byStranger, { keys: [der] }), "signature", /another key/);
  for (const misread of [decode(der), Uint8Array.of(10, ...der), Uint8Array.of(...der, 10), der.slice(0, -1)]) {
    await expectFailure(() => verify(byStranger, { keys: [misread] }), "signature", /keys\[0\]: /);
  }
  await expectFailure(() => sign("<a/>", { key: der }), "signature", /no private key/);
  assert(
    decode(await sign("<a/>", { key: own.privateKey, certificate: der })).includes(encodeBase64(der).slice(0, 60)),
  );
});

Deno.test("keys are read as people paste them", async () => {
  const own = await identity("P-256");
  const pastings = [
    (text: string) => `Bag Attributes\n    localKeyID: 01 00\n${text}`,
    (text: string) => `0: Certificate\n${text}`,
    (text: string) => `\ufeff${text}`,
    (text: string) => `\ufeff${bare(text)}\r\n`,
    (text: string) => text.replace(/\n/g, "&#13;\n"),
    (text: string) => text.replace(/-----.*-----/g, "").replace(/\n/g, "&#xD;&#xA;"),
    (text: string) => text.replace(/\s/g, ""),
    (text: string) => `"${bare(text)}"\n`,
    (text: string) => `'${bare(text)}'`,
    (text: string) => JSON.stringify(text).replaceAll("/", "\\/"),
  ];
  for (const paste of pastings) {
    for (const form of [paste, (text: string) => encode(paste(text))]) {
      const signed = await sign("<a/>", { key: form(own.privateKey), certificate: form(own.certificate) });
      for (const key of [own.certificate, own.publicKey]) await verify(signed, { keys: [form(key)] });
    }
  }
});

Deno.test("a key that was saved as UTF-16 is read, and a public one is still no secret", async () => {
  const own = await identity("P-256");
  const little = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
  for (const form of [little, (text: string) => little(text).swap16()]) {
    const signed = await sign("<a/>", { key: form(own.privateKey), certificate: form(own.certificate) });
    assert.equal((await verify(signed, { keys: [form(own.certificate)] })).length, 1);
    await assert.rejects(sign("<a/>", { hmacKey: form(own.publicKey) }), /TypeError.*not a public key/);
  }
});

Deno.test("no public key or certificate is a secret, whatever its type", async () => {
  const spki = new Uint8Array(generateKeyPairSync("x25519").publicKey.export({ type: "spki", format: "der" }));
  const forms = [spki, certify(spki), encode(pem("PUBLIC KEY", spki)), encode('{"kty":"OKP","crv":"Ed448","x":""}')];
  for (const hmacKey of [...forms, createSecretKey(spki)]) {
    await assert.rejects(sign("<a/>", { hmacKey }), /TypeError.*not a public key/);
  }
  for (const hmacKey of [encode("0123456789"), Uint8Array.of(0x30, 1, 2), encode('{"kty":"oct","k":"AA"}')]) {
    await verify(await sign("<a/>", { hmacKey }), { hmacKey });
  }
});

function inverse(number: bigint, modulus: bigint): bigint {
  const step = (a: bigint, b: bigint, x: bigint, y: bigint): bigint => b ? step(b, a % b, y, x - a / b * y) : x;
  return (step(number, modulus, 1n, 0n) + modulus) % modulus;
}

/** An RSA key whose modulus has exactly so many bits, which WebCrypto need not generate. */
function rsaOfBits(bits: number): Record<string, JsonWebKey> {
  const e = 65537n;
  const [p, q] = [1024, bits - 1024].map((size) => generatePrimeSync(size, { bigint: true }));
  const n = p * q;
  if (n.toString(2).length !== bits || p % e === 1n || q % e === 1n) return rsaOfBits(bits);

  const d = inverse(e, (p - 1n) * (q - 1n));
  const numbers = Object.entries({ n, e, d, p, q, dp: d % (p - 1n), dq: d % (q - 1n), qi: inverse(q, p) });
  const members = Object.fromEntries(numbers.map(([name, number]) => {
    const hex = number.toString(16);
    return [name, Buffer.from(hex.length % 2 ? `0${hex}` : hex, "hex").toString("base64url")];
  }));
  return { privateJwk: { kty: "RSA", ...members }, publicJwk: { kty: "RSA", n: members.n, e: members.e } };
}

Deno.test("the bits of an RSA key are counted, not its bytes", async () => {
  const { privateJwk: key, publicJwk } = rsaOfBits(2047);
  await expectFailure(() => sign("<a/>", { key }), "policy", /2047 bits/);

  const signed = await sign("<a/>", { key, allow: ["weak-keys"] });
  const algorithm = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
  for (const form of [publicJwk, await crypto.subtle.importKey("jwk", publicJwk, algorithm, true, ["verify"])]) {
    await expectFailure(() => verify(signed, { keys: [form] }), "policy", /2047 bits/);
  }
});

Deno.test("a modulus may have a zero too few or too many", async () => {
  const { spki, privateJwk, publicJwk } = await identity("RSA");
  for (const zeros of [[], [0], [0, 0, 0]]) {
    const modulus = Uint8Array.of(...zeros, ...fromUrl(publicJwk.n));
    const n = Buffer.from(modulus).toString("base64url");
    const pkcs1 = writeValue(SEQUENCE, writeValue(INTEGER, modulus), writeValue(INTEGER, [0, 1, 0, 1]));
    const info = writeValue(SEQUENCE, readSequence(spki)[0].whole, writeValue(BIT_STRING, [0], pkcs1));

    const signed = await sign("<a/>", { key: { ...privateJwk, n }, certificate: certify(info) });
    for (const key of [pkcs1, info, certify(info), { ...publicJwk, n }]) await verify(signed, { keys: [key] });
  }
});

Deno.test("the objects of node:crypto are keys", async () => {
  for (const kind of ["RSA", "P-256", "Ed25519"] as const) {
    const own = await identity(kind);
    const key = createPrivateKey(own.privateKey);
    const certificate = new X509Certificate(own.certificate);

    const signed = await sign("<a/>", { key, certificate });
    for (const form of [certificate, createPublicKey(own.publicKey)]) await verify(signed, { keys: [form] });
    await assert.rejects(verify(signed, { keys: [key] }), TypeError);
    await assert.rejects(sign("<a/>", { key: certificate }), TypeError);
  }
  const secret = encode("a secret");
  await verify(await sign("<a/>", { hmacKey: createSecretKey(secret) }), { hmacKey: secret });
});

Deno.test("a PKCS #12 file is named, with the command that converts it", async () => {
  const { certificate, privateKey } = await identity("P-256");
  const definite = writeValue(SEQUENCE, writeValue(INTEGER, [3]), writeValue(SEQUENCE, new Uint8Array(900)));
  const indefinite = Uint8Array.of(0x30, 0x80, 2, 1, 3, 0x30, 0x80, 6, 9);
  const message = /PKCS #12.*openssl pkcs12 -in/;
  for (const file of [definite, indefinite, encodeBase64(definite)]) {
    await expectFailure(() => sign("<a/>", { key: file }), "signature", message);
    await expectFailure(() => sign("<a/>", { key: privateKey, certificate: file }), "signature", message);
    await expectFailure(() => verify("<a/>", { keys: [certificate, file] }), "signature", /keys\[1\]: A PKCS #12/);
  }
});

Deno.test("a certificate is described as node:crypto does, and safely", async () => {
  const { spki, certificateDer } = await identity("P-256");
  assert.deepEqual(await describeCertificate(certificateDer), {
    subject: "CN=test",
    notBefore: "2020-01-01T00:00:00Z",
    notAfter: "2049-01-01T00:00:00Z",
    fingerprint: new X509Certificate(certificateDer).fingerprint256,
  });
  assert.equal((await describeCertificate(certify(spki, "a\x1b[0m, O=b"))).subject, "CN=a\ufffd[0m\\, O=b");
  assert((await describeCertificate(certify(spki, "a".repeat(200_000)))).subject.length < 500);

  for (let at = 0; at < certificateDer.length; at++) {
    await assert.rejects(describeCertificate(certificateDer.slice(0, at)), XmlError);
    await describeCertificate(certificateDer.with(at, 0)).catch((error) => assert(error instanceof XmlError));
  }
});

Deno.test("an RSA value gives its padding under the right key only", async () => {
  const [own, small, curve] = await Promise.all([identity("RSA"), identity("RSA-1024"), identity("P-256")]);
  const signed = decode(await sign("<a/>", { key: own.privateKey }));
  const value = decodeBase64(/SignatureValue>([^<]+)/.exec(signed)![1], "");

  const blocks = await recoverRsaBlock(small.certificate + curve.certificate + own.certificate, value);
  assert.equal(blocks.length, 1);
  // RFC 8017, 9.2: the DigestInfo of SHA-256 has 51 bytes.
  assert.deepEqual([...blocks[0].slice(0, -51)], [0, 1, ...Array(256 - 54).fill(0xff), 0]);
  assert.deepEqual(await recoverRsaBlock(own.pair.publicKey, value), blocks);
});
