import assert from "node:assert/strict";
import { inspect } from "node:util";
import { KeyError, sign, verify, verifyStream, XmlError } from "../../../dsig/mod.ts";
import { encodeBase64 } from "../../../keys/base64.ts";
import { decode, encode } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";

const own = await identity("P-256");
const signed = decode(await sign("<a/>", { key: own.privateKey, certificate: own.certificate }));
const failureOf = (work: Promise<unknown>) => work.then(() => assert.fail("it succeeded"), (error) => error);

Deno.test("no error shows a secret, wherever it was put", async () => {
  const names = ["key", "keys", "hmacKey", "signer", "findKeys", "certificate", "digest", "allow", "limits", "place"];
  for (const secret of ["s3cret", own.privateKey, encodeBase64(own.pkcs8)]) {
    const jwks = [{ kty: "EC", crv: secret, d: secret }, { kty: secret, d: secret }, { ...own.privateJwk, x: secret }];
    const mistakes = [
      ...names.map((name) => ({ [name]: secret })),
      ...jwks.map((jwk) => ({ key: jwk })),
      ...jwks.map((jwk) => ({ keys: [jwk] })),
      { [secret]: true },
      { key: own.privateKey, limits: { [secret]: 1 } },
      { keys: [secret] },
      { findKeys: () => secret },
      { signer: { algorithm: "urn:x", sign: () => secret } },
    ];
    for (const options of mistakes) {
      for (const call of [sign, verify]) {
        const error = await call(call === sign ? "<a/>" : signed, options as never).catch((error) => error);
        assert(!(error instanceof Error && inspect(error).includes(secret.slice(-60, -30) || secret)), inspect(error));
      }
    }
  }
});

Deno.test("what a runtime says of a key is not passed on", async () => {
  const { importKey } = SubtleCrypto.prototype;
  SubtleCrypto.prototype.importKey = () => Promise.reject(new DOMException("Received s3cret", "DataError"));
  try {
    const error = await failureOf(sign("<a/>", { key: own.privateJwk }));
    assert(error instanceof KeyError);
    assert.match(error.message, /DataError/);
    assert.doesNotMatch(inspect(error), /s3cret/);
  } finally {
    SubtleCrypto.prototype.importKey = importKey;
  }
});

Deno.test("a key of the caller's that cannot be read or used is a KeyError", async () => {
  const offCurve = { ...own.publicJwk, x: "AAAA" };
  const lacking = { kty: "EC", crv: "secp256k1", x: "", y: "" };
  for (const key of ["", "no key", own.privateKey, own.certificateDer.slice(0, 99), "{}", offCurve, lacking]) {
    for (const options of [{ keys: [key] }, { findKeys: () => [key] }]) {
      await assert.rejects(verify(signed, options), KeyError);
      await assert.rejects(verifyStream(new Blob([signed]).stream(), options), KeyError);
    }
  }
  for (const key of ["", "no key", own.certificate, own.pkcs8.slice(0, 50), own.publicJwk, { ...offCurve, d: "!" }]) {
    await assert.rejects(sign("<a/>", { key }), KeyError);
  }
  await assert.rejects(sign("<a/>", { key: own.privateKey, certificate: "no certificate!" }), KeyError);

  const hmacKey = await crypto.subtle.importKey("raw", encode("k"), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  await assert.rejects(verify(await sign("<a/>", { hmacKey }), { hmacKey }), KeyError);
});

Deno.test("nothing that a document chooses is a KeyError", async () => {
  const rsa = await identity("RSA");
  const algorithm = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-512" };
  const tied = await crypto.subtle.importKey("spki", rsa.spki, algorithm, false, ["verify"]);
  const byRsa = await sign("<a/>", { key: rsa.privateKey });
  const { certificate: otherCurve } = await identity("P-384");
  const failures = [
    verify(signed.replace(/(X509Certificate>)..../, "$1AAAA"), { findKeys: ({ certificates }) => certificates }),
    verify(signed, { keys: [rsa.certificate] }),
    verify(signed, { keys: [otherCurve] }),
    verify(byRsa, { keys: [tied] }),
  ];
  for (const error of await Promise.all(failures.map(failureOf))) {
    assert(error instanceof XmlError && !(error instanceof KeyError), String(error));
  }
});

Deno.test("XML in place of a key is named, with the remedy", async () => {
  const metadata = `\ufeff<?xml version="1.0"?>\n<EntityDescriptor>${encodeBase64(own.spki)}</EntityDescriptor>`;
  const expected = { message: /XML was given in place of a key.*X509Certificate.*readProvider/ };
  for (const xml of [metadata, encode(metadata)]) {
    await assert.rejects(verify(signed, { keys: [xml] }), expected);
    await assert.rejects(sign("<a/>", { key: xml }), expected);
    await assert.rejects(sign("<a/>", { key: own.privateKey, certificate: xml }), expected);
  }
});
