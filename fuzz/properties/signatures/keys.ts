// Only the caller's keys confer trust, and a damaged key gives a result or an XmlError.
import assert from "node:assert/strict";
import fc from "fast-check";
import { WSSE } from "../../../dsig/algorithms.ts";
import { type KeyHint, sign, verify } from "../../../dsig/mod.ts";
import { SEQUENCE, writeValue } from "../../../keys/der.ts";
import { XmlError } from "../../../mod.ts";
import { decode, encode } from "../../../tests/support/expect.ts";
import { identity, type KeyKind, pem } from "../../../tests/support/keys.ts";
import { damaged, damages } from "../inputs/damage.ts";
import { attempt, property } from "../property.ts";

const OWNERS = [["P-256", "signer"], ["P-256", "other"], ["Ed25519", "signer"], ["Ed25519", "other"], [
  "RSA",
  "signer",
]] as const;
const TOKEN_PROFILE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0";

const owners = fc.nat(OWNERS.length - 1);
const ownerOf = (number: number): ReturnType<typeof identity> => identity(OWNERS[number][0], OWNERS[number][1]);

/** A certificate that KeyInfo shows. It need not be the signer's. */
const claims = fc.record({ owner: owners, place: fc.constantFrom("X509Data", "token", "path"), isCut: fc.boolean() });
const signatures = fc.record({
  owner: owners,
  claims: fc.array(claims, { maxLength: 3 }),
  trusted: fc.uniqueArray(owners, { maxLength: 5, size: "max" }),
});

type Claim = typeof claims extends fc.Arbitrary<infer Value> ? Value : never;

async function markupOf({ owner, place, isCut }: Claim, id: string): Promise<{ keyInfo: string; token: string }> {
  const { certificateDer } = await ownerOf(owner);
  const der = place === "path" ? writeValue(SEQUENCE, certificateDer) : certificateDer;
  const text = der.subarray(0, isCut ? -9 : undefined).toBase64();
  if (place === "X509Data") {
    return { keyInfo: `<ds:X509Data><ds:X509Certificate>${text}</ds:X509Certificate></ds:X509Data>`, token: "" };
  }

  const type = `${TOKEN_PROFILE}#${place === "path" ? "X509PKIPathv1" : "X509v3"}`;
  return {
    keyInfo: `<w:SecurityTokenReference><w:Reference URI="#${id}"/></w:SecurityTokenReference>`,
    token: `<w:BinarySecurityToken Id="${id}" ValueType="${type}">${text}</w:BinarySecurityToken>`,
  };
}

export const foundKeys = property("find-keys", fc.array(signatures, { minLength: 1, maxLength: 2 }), async (all) => {
  const markup = await Promise.all(
    all.map(({ claims }, i) => Promise.all(claims.map((claim, j) => markupOf(claim, `k${i}-${j}`)))),
  );
  const parts = markup.map((each, i) => `${each.map(({ token }) => token).join("")}<part Id="${i}"/>`);
  let document: string | Uint8Array = `<message xmlns:w="${WSSE}">${parts.join("")}</message>`;
  for (const [i, { owner }] of all.entries()) {
    const content = markup[i].map(({ keyInfo }) => keyInfo).join("");
    const key = (await ownerOf(owner)).pair.privateKey;
    document = await sign(document, { key, ids: [`${i}`], keyInfo: content ? { content } : undefined });
  }

  const asked: number[] = [];
  const findKeys = async ({ signature, certificates }: KeyHint): Promise<string[]> => {
    const index = Number(signature.parent.type === "element" && signature.parent.getAttribute("Id"));
    const shown = await Promise.all(all[index].claims.filter(({ isCut }) => !isCut).map(({ owner }) => ownerOf(owner)));
    assert.deepEqual(certificates, shown.map(({ certificateDer }) => certificateDer));
    asked.push(index);
    return (await Promise.all(all[index].trusted.map(ownerOf))).map(({ certificate }) => certificate);
  };

  const result = await attempt(() => verify(document, { findKeys }));
  const indexes = all.map(({ owner, trusted }) => trusted.indexOf(owner));
  assert.equal(result instanceof XmlError && result.code, indexes.includes(-1) && "signature");
  if (result instanceof XmlError) return "refused";

  assert.deepEqual(asked, [...all.keys()]);
  for (const [i, { key, keyIndex }] of result.entries()) {
    assert.deepEqual([key, keyIndex], [(await ownerOf(all[i].owner)).certificate, indexes[i]]);
  }
}, 4);

const keyKinds = fc.constantFrom<KeyKind[]>("P-256", "RSA", "Ed25519");
const signedSamples = new Map<KeyKind, Uint8Array>();

export const damagedKeys = property(
  "damaged-keys",
  fc.tuple(keyKinds, fc.nat(7), damages(1)),
  async ([kind, form, damage]) => {
    const { certificate, certificateDer, privateKey, pkcs8, publicJwk, privateJwk } = await identity(kind);
    if (!signedSamples.has(kind)) signedSamples.set(kind, await sign("<a/>", { key: privateKey }));
    const harm = (bytes: Uint8Array): Uint8Array => damaged(bytes, damage);
    const check = (key: string | Uint8Array): Promise<unknown> => verify(signedSamples.get(kind)!, { keys: [key] });

    const uses = [
      () => check(harm(certificateDer)),
      () => check(pem("CERTIFICATE", harm(certificateDer))),
      () => check(decode(harm(encode(certificate)))),
      () => check(harm(encode(JSON.stringify(publicJwk)))),
      () => sign("<a/>", { key: harm(pkcs8) }),
      () => sign("<a/>", { key: harm(encode(privateKey)) }),
      () => sign("<a/>", { key: harm(encode(JSON.stringify(privateJwk))) }),
      () => sign("<a/>", { key: privateKey, certificate: harm(certificateDer) }),
    ];
    return await attempt(uses[form]) instanceof XmlError ? "refused" : undefined;
  },
);
