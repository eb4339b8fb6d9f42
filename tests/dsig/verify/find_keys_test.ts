import assert from "node:assert/strict";
import { type KeyHint, sign, verify } from "../../../dsig/mod.ts";
import { encodeBase64 } from "../../../keys/base64.ts";
import { BIT_STRING, SEQUENCE, writeValue } from "../../../keys/der.ts";
import { rsaIdentifier } from "../../../keys/key-algorithm.ts";
import { decode, expectFailure } from "../../support/expect.ts";
import { certify, identity } from "../../support/keys.ts";

const WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";
const own = await identity("P-256");
const stranger = await identity("P-256", "stranger");
const key = own.privateKey;

async function hintsOf(xml: string | Uint8Array) {
  const hints: KeyHint[] = [];
  await verify(xml, { findKeys: (hint) => (hints.push(hint), [own.certificate]) });
  return hints;
}

Deno.test("findKeys is asked once for each signature, and its answer is the only trust", async () => {
  const first = await sign('<r><a ID="a"><Issuer>own</Issuer></a><b ID="b"><Issuer>other</Issuer></b></r>', {
    key,
    ids: ["a"],
  });
  const xml = await sign(first, { key: stranger.privateKey, certificate: stranger.certificate, ids: ["b"] });
  const providers: Record<string, string[]> = {
    own: [own.certificate],
    other: [own.certificate, stranger.certificate],
  };
  const findKeys = ({ signature }: KeyHint) => Promise.resolve(providers[signature.parent.children[0].textContent]);

  const results = await verify(xml, { findKeys });
  assert.deepEqual(results.map(({ key, keyIndex }) => [key, keyIndex]), [[own.certificate, 0], [
    stranger.certificate,
    1,
  ]]);
  await expectFailure(() => verify(xml, { findKeys: () => [own.certificate] }), "signature", /does not verify/);
  await expectFailure(() => verify(xml, { findKeys: () => [] }), "signature", /findKeys/);
  await assert.rejects(verify(xml, { findKeys: () => own.certificate as never }), TypeError);
  await assert.rejects(verify(xml, { findKeys, keys: [own.certificate] }), TypeError);
});

Deno.test("the hint has the certificates of X509Data, less those that are damaged", async () => {
  const xml = decode(await sign("<a/>", { key, certificate: own.certificate + stranger.certificate }));
  const damaged = ["not base64!", "AAAA", "", "MAYCAAIAAgA=", encodeBase64(writeValue(SEQUENCE, new Uint8Array(9000)))]
    .map((text) => `<ds:X509Certificate>${text}</ds:X509Certificate>`).join(
      "",
    );
  const [{ certificates }] = await hintsOf(xml.replace("<ds:X509Data>", `$&${damaged}`));
  assert.deepEqual(certificates, [own.certificateDer, stranger.certificateDer]);
});

Deno.test("the hint has the certificates of the token that KeyInfo points to", async () => {
  const path = writeValue(SEQUENCE, stranger.certificateDer, own.certificateDer);
  const cases = [
    ["X509v3", own.certificateDer, "#t", [own.certificateDer]],
    ["X509PKIPathv1", path, "#t", [own.certificateDer, stranger.certificateDer]],
    ["X509v3", own.certificateDer, "#none", []],
  ] as const;
  for (const [type, der, uri, expected] of cases) {
    const token = `<w:BinarySecurityToken Id="t" ValueType="${WSS}x509-token-profile-1.0#${type}">` +
      `${encodeBase64(der)}</w:BinarySecurityToken>`;
    const keyInfo = { content: `<w:SecurityTokenReference><w:Reference URI="${uri}"/></w:SecurityTokenReference>` };
    const xml = await sign(`<r xmlns:w="${WSS}wssecurity-secext-1.0.xsd">${token}</r>`, { key, keyInfo });
    assert.deepEqual((await hintsOf(xml))[0].certificates, expected);
  }
});

Deno.test("the hint leaves out a certificate whose RSA key is no key", async () => {
  const der = certify(writeValue(SEQUENCE, rsaIdentifier(), writeValue(BIT_STRING, new Uint8Array(270))));
  const xml = decode(await sign("<a/>", { key, certificate: own.certificate }));
  const damaged = `<ds:X509Certificate>${encodeBase64(der)}</ds:X509Certificate>`;
  const [{ certificates }] = await hintsOf(xml.replace("<ds:X509Data>", `$&${damaged}`));
  assert.deepEqual(certificates, [own.certificateDer]);
});
