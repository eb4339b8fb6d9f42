import assert from "node:assert/strict";
import { sign as nodeSign, verify as nodeVerify } from "node:crypto";
import { sign, verify } from "../../../dsig/mod.ts";
import { Policy } from "../../../dsig/policy.ts";
import { Signer, type SignerOptions } from "../../../dsig/template/signer.ts";
import { SIGNATURE_METHODS } from "../../../keys/algorithms.ts";
import { BIT_STRING, FIELD_0, INTEGER, OBJECT_ID, readSequence, SEQUENCE, writeValue } from "../../../keys/der.ts";
import { RSA_PSS, writeIdentifier } from "../../../keys/key-algorithm.ts";
import { encode, expectFailure } from "../../support/expect.ts";
import { certify, identity } from "../../support/keys.ts";

const DATA = encode("data");
const method = (name: string) => SIGNATURE_METHODS.find(({ uri }) => uri.endsWith(`#${name}`))!;
const [RSA, ECDSA] = [method("rsa-sha256"), method("ecdsa-sha256")];
const prepare = (options: SignerOptions, wanted: { uri: string }) =>
  new Signer(options, new Policy({})).prepare(wanted);

/** The test's RSA key with RSASSA-PSS-params. A hash is the last number of its identifier: 2 for SHA-384. */
async function tiedKey(hash: number, maskHash: number, salt: number) {
  const [version, , key] = readSequence((await identity("RSA")).pkcs8);
  const sha2 = (last: number) => writeValue(SEQUENCE, writeValue(OBJECT_ID, [96, 134, 72, 1, 101, 3, 4, 2, last]));
  const fields = [sha2(hash), writeIdentifier("2a864886f70d010108", sha2(maskHash)), writeValue(INTEGER, [salt])];
  const parameters = writeValue(SEQUENCE, ...fields.map((field, i) => writeValue(FIELD_0 + i, field)));
  return writeValue(SEQUENCE, version.whole, writeIdentifier(RSA_PSS, parameters), key.whole);
}

Deno.test("an RSA-PSS key signs with the hash that it is tied to", async () => {
  const { pkcs8, privateJwk, certificate } = await identity("RSA");
  const cryptoKeys = [true, false].map((extractable) =>
    crypto.subtle.importKey("pkcs8", pkcs8, { name: "RSA-PSS", hash: "SHA-384" }, extractable, ["sign"])
  );
  for (const key of [await tiedKey(2, 2, 48), { ...privateJwk, alg: "PS384" }, ...await Promise.all(cryptoKeys)]) {
    const [{ algorithm }] = await verify(await sign("<a/>", { key }), { keys: [certificate] });
    assert.match(algorithm, /#sha384-rsa-MGF1$/);
    for (const other of [RSA, method("sha256-rsa-MGF1")]) {
      await expectFailure(() => prepare({ key }, other), "signature", /tied to RSA-PSS with SHA-384/);
    }
  }
  await sign("<a/>", { key: { ...privateJwk, alg: "PS384" }, padding: "pkcs1" });
});

Deno.test("an RSA-PSS key whose demands cannot be met says so", async () => {
  await expectFailure(async () => sign("<a/>", { key: await tiedKey(4, 4, 28) }), "signature", /tied to SHA-224/);
  await expectFailure(async () => sign("<a/>", { key: await tiedKey(2, 1, 48) }), "signature", /mask with SHA-256/);

  const key = await tiedKey(1, 1, 64);
  await expectFailure(() => sign("<a/>", { key }), "signature", /salt of at least 64 bytes/);
  const salted = { ...method("sha256-rsa-MGF1"), saltLength: 64 };
  assert.equal((await (await prepare({ key }, salted))(DATA)).length, 256);
});

Deno.test("what does not fit is refused before anything signs", async () => {
  const [rsa, weak, curve] = await Promise.all([identity("RSA"), identity("RSA-1024"), identity("P-256")]);
  const signer = { algorithm: RSA.uri, sign: () => assert.fail("it was called") };

  await expectFailure(() => prepare({ key: curve.privateKey }, RSA), "signature", /does not fit the key/);
  await expectFailure(() => prepare({ key: rsa.privateKey }, { uri: "urn:x" }), "policy", /not supported.*signer/);
  await expectFailure(() => prepare({ key: rsa.pkcs8, certificate: curve.certificate }, RSA), "signature", /not that/);
  await expectFailure(() => prepare({ signer }, ECDSA), "signature", /does not fit the signer/);
  await expectFailure(() => prepare({ signer, certificate: curve.certificate }, RSA), "signature", /key is P-256/);
  await expectFailure(() => prepare({ signer, certificate: weak.certificate }, RSA), "policy", /1024 bits/);
  assert.throws(() => prepare({ signer, key: rsa.pkcs8 }, RSA), TypeError);
  await assert.rejects(sign("<a/>", { signer: { ...signer, algorithm: "RS256" } }), /TypeError.*URI/);
});

Deno.test("a signer may answer ECDSA in either form", async () => {
  for (const kind of ["P-256", "P-384"] as const) {
    const { privateKey: key, publicKey, certificate } = await identity(kind);
    for (const dsaEncoding of ["der", "ieee-p1363"] as const) {
      const signer = {
        algorithm: ECDSA.uri,
        sign: (data: Uint8Array) => nodeSign("sha256", data, { key, dsaEncoding }),
      };
      for (const options of [{ signer }, { signer, certificate }]) {
        const value = await (await prepare(options, ECDSA))(DATA);
        assert(nodeVerify("sha256", DATA, { key: publicKey, dsaEncoding: "ieee-p1363" }, value));
      }
    }
  }

  for (const [r, s, size] of [[31, 30, 32], [32, 1, 32], [47, 48, 48], [64, 63, 64], [65, 64, 66]]) {
    const der = writeValue(SEQUENCE, ...[r, s].map((length) => writeValue(INTEGER, [0], Array(length).fill(0x80))));
    const value = await (await prepare({ signer: { algorithm: ECDSA.uri, sign: () => der } }, ECDSA))(DATA);
    assert.deepEqual([...value], [r, s].flatMap((length) => Array(size).fill(0).fill(0x80, size - length)));
  }
});

Deno.test("a signer's bad answer is an error", async () => {
  const { certificate } = await identity("P-256");
  const answering = async (answer: unknown, wanted = ECDSA, more = {}) =>
    (await prepare({ signer: { algorithm: wanted.uri, sign: () => answer as Uint8Array }, ...more }, wanted))(DATA);

  for (const answer of [undefined, "AAAA", [1, 2]]) await assert.rejects(answering(answer), /TypeError.*with bytes/);
  await expectFailure(() => answering(new ArrayBuffer(0)), "signature", /empty/);
  await expectFailure(() => answering(new Uint8Array(63)), "signature", /63 bytes/);
  await expectFailure(() => answering(new Uint8Array(96), ECDSA, { certificate }), "signature", /96 bytes/);
  await expectFailure(() => answering(new Uint8Array(64).fill(1), ECDSA, { certificate }), "signature", /not that of/);
  await expectFailure(() => answering(new Uint8Array(16), method("hmac-sha256")), "signature", /16 bytes/);
  await expectFailure(() => answering(new Uint8Array(128), RSA), "policy", /1024 bits/);
});

Deno.test("a signer for DSA or Ed448 must fit its certificate, and DSA in DER is written as r and s", async () => {
  const dsa = { uri: "http://www.w3.org/2009/xmldsig11#dsa-sha256" };
  const ed448 = { uri: "http://www.w3.org/2021/04/xmldsig-more#eddsa-ed448" };
  const number = (length: number) => writeValue(INTEGER, Array(length).fill(1));
  const certificateOf = (identifier: Uint8Array, key: Uint8Array) =>
    certify(writeValue(SEQUENCE, identifier, writeValue(BIT_STRING, [0], key)));
  const parameters = writeValue(SEQUENCE, ...[256, 32, 256].map(number));
  const ofDsa = certificateOf(writeIdentifier("2a8648ce380401", parameters), number(256));
  const ofEd448 = certificateOf(writeIdentifier("2b6571", []), new Uint8Array(57));
  const answering = async (answer: Uint8Array, wanted: { uri: string }, certificate?: Uint8Array) =>
    (await prepare({ signer: { algorithm: wanted.uri, sign: () => answer }, certificate }, wanted))(DATA);

  for (const [r, s, size, certificate] of [[20, 19, 20], [27, 28, 28], [31, 32, 32], [27, 28, 32, ofDsa]] as const) {
    const expected = Uint8Array.from([r, s].flatMap((length) => Array(size).fill(0).fill(1, size - length)));
    assert.deepEqual(await answering(writeValue(SEQUENCE, number(r), number(s)), dsa, certificate), expected);
    assert.deepEqual(await answering(expected, dsa, certificate), expected);
  }
  assert.equal((await answering(new Uint8Array(114), ed448, ofEd448)).length, 114);

  await expectFailure(() => answering(new Uint8Array(41), dsa), "signature", /41 bytes is no DSA/);
  await expectFailure(() => answering(new Uint8Array(40), dsa, ofDsa), "signature", /40 bytes is no DSA/);
  await expectFailure(() => answering(new Uint8Array(64), ed448), "signature", /64 bytes is no Ed448/);
  await expectFailure(() => answering(new Uint8Array(64), dsa, ofEd448), "signature", /key is Ed448/);
  await expectFailure(() => answering(new Uint8Array(114), ed448, ofDsa), "signature", /key is DSA/);
});
