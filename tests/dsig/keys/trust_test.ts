import assert from "node:assert/strict";
import { sign as nodeSign } from "node:crypto";
import { Policy } from "../../../dsig/policy.ts";
import { Trust, type TrustedKey } from "../../../dsig/verify/trust.ts";
import { SIGNATURE_METHODS } from "../../../keys/algorithms.ts";
import { OBJECT_ID, readSequence, SEQUENCE, writeValue } from "../../../keys/der.ts";
import { KeyError } from "../../../keys/errors.ts";
import { readPublicKeys } from "../../../keys/public-keys.ts";
import { encode, expectFailure } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";

const DATA = encode("data");
const POLICY = new Policy({});
const FOREIGN = { uri: "http://www.w3.org/2009/xmldsig11#dsa-sha256" };
const [RSA, ECDSA, HMAC] = ["rsa", "ecdsa", "hmac"]
  .map((name) => SIGNATURE_METHODS.find(({ uri }) => uri.endsWith(`#${name}-sha256`))!);

function check(keys: TrustedKey[], method: typeof FOREIGN, value: Uint8Array) {
  return new Trust(keys, undefined).authenticate(method, new Uint8Array(value), DATA, POLICY);
}

Deno.test("a value of the wrong length or in DER is called so", async () => {
  const [rsa, curve] = await Promise.all([identity("RSA"), identity("P-256")]);
  await expectFailure(() => check([rsa.publicKey], RSA, new Uint8Array(255)), "signature", /255 bytes, not 256/);
  await expectFailure(() => check([curve.publicKey], ECDSA, new Uint8Array(62)), "signature", /62 bytes, not 64/);
  await expectFailure(() => check([curve.spki], ECDSA, nodeSign("sha256", DATA, curve.privateKey)), "signature", /DER/);
});

Deno.test("a key that cannot be tried is named, and does not stop the others", async () => {
  const [rsa, curve] = await Promise.all([identity("RSA"), identity("P-256")]);
  const [algorithm, point] = readSequence(curve.spki);
  const oid = writeValue(OBJECT_ID, [0x2b, 0x24, 3, 3, 2, 8, 1, 1, 7]);
  const brainpool = writeValue(
    SEQUENCE,
    writeValue(SEQUENCE, readSequence(algorithm.whole)[0].whole, oid),
    point.whole,
  );
  const secp256k1 = { ...curve.publicJwk, crv: "secp256k1" };
  const tied = await crypto.subtle
    .importKey("spki", rsa.spki, { name: RSA.scheme, hash: "SHA-512" }, false, ["verify"]);
  const damaged = { kty: "RSA", n: "?", e: "AQAB" };
  const value = nodeSign("sha256", DATA, rsa.privateKey);

  const wrong = new Uint8Array(64).fill(1);
  await expectFailure(() => check([brainpool], ECDSA, wrong), "signature", /brainpoolP256r1.*verifySignature/);
  await expectFailure(() => check([curve.spki, secp256k1], ECDSA, wrong), "signature", /keys\[1\].*secp256k1/);
  await expectFailure(() => check([tied], RSA, value), "signature", /keys\[0\].*SHA-512, and cannot be exported/);
  await expectFailure(() => check([curve.spki, damaged], RSA, value), "signature", /keys\[1\].*damaged/);
  assert.deepEqual(await check([brainpool, tied, damaged, rsa.spki], RSA, value), { keyIndex: 3, key: rsa.spki });
});

Deno.test("verifySignature gets copies, any method but HMAC, and only true is a yes", async () => {
  const value = new Uint8Array(32).fill(7);
  const spoiler = {
    verifySignature: ({ data, signature }: { data: Uint8Array; signature: Uint8Array }) =>
      [data.fill(0), signature.fill(0)] as unknown as boolean,
  };
  const key = {
    jobs: [] as unknown[],
    verifySignature(job: unknown) {
      return Promise.resolve(this.jobs.push(job) > 0);
    },
  };

  assert.deepEqual(await check([spoiler, key], FOREIGN, value), { keyIndex: 1, key });
  assert.deepEqual(key.jobs, [{ algorithm: FOREIGN.uri, data: encode("data"), signature: value }]);
  await expectFailure(() => check([spoiler], RSA, value), "signature", /another key made it/);
  await expectFailure(() => check([key], HMAC, value), "signature", /no key in "hmacKey"/);

  const outage = new Error("the HSM is down");
  const failing = { verifySignature: () => Promise.reject(outage) };
  await assert.rejects(check([failing, key], RSA, value), (error) => error === outage);
});

Deno.test("without a key for the method, the message says what would do", async () => {
  const { publicKey } = await identity("P-256");
  await expectFailure(() => check([publicKey], FOREIGN, DATA), "policy", /\(DSA\) is not supported.*verifySignature/);
  const none = new Trust([], undefined, "findKeys");
  await expectFailure(() => none.authenticate(RSA, DATA, DATA, POLICY), "signature", /no key in "findKeys"/);
});

Deno.test("a batch tries its signer's key first, and a long list is read once", async () => {
  let asked = 0;
  const keys = Array.from({ length: 100 }, (_, i) => ({ verifySignature: () => ++asked > 0 && i === 99 }));
  const trust = new Trust(keys, undefined);
  for (let i = 0; i < 50; i++) assert.equal((await trust.authenticate(RSA, DATA, DATA, POLICY)).keyIndex, 99);
  assert.equal(asked, 100 + 49);

  const { certificate } = await identity("P-256");
  const texts = Array.from({ length: 500 }, (_, i) => `provider ${i}\n${certificate}`);
  const first = readPublicKeys(texts[0], texts.length);
  new Trust(texts, undefined);
  assert.equal(readPublicKeys(texts[0]), first);
});

Deno.test("an RSA key with a number that no key has is the caller's fault", async () => {
  const { publicJwk, privateKey } = await identity("RSA");
  const value = nodeSign("sha256", DATA, privateKey);
  const even = `${publicJwk.n!.slice(0, -2)}AA`;
  for (const change of [{ n: undefined }, { n: "" }, { n: even }, { e: undefined }, { e: "AA" }, { e: "AAAB" }]) {
    await assert.rejects(check([{ ...publicJwk, ...change }], RSA, value), KeyError);
  }
});
