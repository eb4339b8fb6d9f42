// The text that `openssl x509 -text` writes, for certificates whose maker has put PEM into a name or an extension.
import assert from "node:assert/strict";
import { KeyError, sign, verify } from "../../../dsig/mod.ts";
import { decode, expectFailure } from "../../support/expect.ts";
import { certify, identity, pem } from "../../support/keys.ts";

const [own, stranger, other] = await Promise.all(["signer", "stranger", "other"].map((who) => identity("P-256", who)));
const [byOwn, byStranger, byOther] = await Promise.all(
  [own, stranger, other].map(({ privateKey: key }) => sign("<a/>", { key })),
);

const HEAD = "Certificate:\n    Data:\n        Signature Algorithm: ED25519\n        Subject: CN = ";
const TAIL = "\n    Signature Algorithm: ED25519\n    Signature Value:\n        00:00\n";
const dump = (printed: string, held = printed) => HEAD + printed + TAIL + pem("CERTIFICATE", certify(own.spki, held));

const PLANTED = [
  stranger.publicKey.replaceAll("\n", ""),
  `\n${stranger.publicKey}`,
  `x${TAIL}${stranger.certificate}${HEAD}y`,
];

Deno.test("a block in the dump of a certificate is not trusted, however the certificate spells it", async () => {
  for (const planted of PLANTED) {
    for (const held of [planted, planted.replace(/./gs, "\0$&"), planted.replace(/.{3}/gs, "\x16\x03$&")]) {
      const keys = [other.certificate + dump(planted, held)];
      await expectFailure(() => verify(byStranger, { keys }), "signature", /another key/);
      for (const signed of [byOwn, byOther]) assert.equal((await verify(signed, { keys })).length, 1);
    }
    await expectFailure(
      () => verify(byStranger, { keys: [JSON.stringify(dump(planted))] }),
      "signature",
      /another key/,
    );
  }
});

Deno.test("a block in a dump that lacks its certificate is not trusted", async () => {
  for (const planted of PLANTED) {
    await assert.rejects(verify(byStranger, { keys: [HEAD + planted + TAIL] }), KeyError);
    const withKey = HEAD + planted + TAIL + own.publicKey;
    await expectFailure(() => verify(byStranger, { keys: [withKey] }), "signature", /another key/);
  }
});

Deno.test("a dump supplies no certificate to publish, and no private key", async () => {
  const text = dump(`\n${stranger.certificate}${stranger.privateKey}`);
  const signed = decode(await sign("<a/>", { key: text + own.privateKey, certificate: text }));
  assert.equal(signed.match(/<ds:X509Certificate>/g)?.length, 1);
  await assert.rejects(sign("<a/>", { key: text }), KeyError);
});

Deno.test("every certificate of a bundle of dumps is trusted", async () => {
  const keys = [HEAD + "other" + TAIL + other.certificate + dump("own") + `# and\n${stranger.publicKey}`];
  for (const signed of [byOwn, byStranger, byOther]) assert.equal((await verify(signed, { keys })).length, 1);
});

Deno.test("a certificate that only its own dump follows is an error, and is not lost in silence", async () => {
  const printed = HEAD + "name" + TAIL;
  for (const text of [`Title\n${own.certificate}${printed}`, other.certificate + printed + own.certificate + printed]) {
    await expectFailure(() => verify(byOwn, { keys: [text] }), "signature", /may be part of the text dump/);
  }
  assert.equal((await verify(byOwn, { keys: [own.certificate + printed] })).length, 1);
});
