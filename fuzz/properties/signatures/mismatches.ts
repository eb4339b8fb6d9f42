// Keys, certificates and signers that need not belong together. `sign` refuses them, or its signature holds.
import assert from "node:assert/strict";
import { sign as signBytes } from "node:crypto";
import fc from "fast-check";
import { type Hash, sign, type SignOptions, verify } from "../../../dsig/mod.ts";
import { SIGNATURE_METHODS } from "../../../keys/algorithms.ts";
import { FIELD_0, INTEGER, OBJECT_ID, readSequence, SEQUENCE, writeValue } from "../../../keys/der.ts";
import { XmlError } from "../../../mod.ts";
import { identity, type KeyKind, pem } from "../../../tests/support/keys.ts";
import { ALLOW_ALL } from "../inputs/signers.ts";
import { attempt, property } from "../property.ts";

const HASH_OIDS = {
  "SHA-1": "2b0e03021a",
  "SHA-224": "608648016503040204",
  "SHA-256": "608648016503040201",
  "SHA-384": "608648016503040202",
};
const PSS_OID = "2a864886f70d01010a";
const MGF1_OID = "2a864886f70d010108";

const kinds = fc.constantFrom<KeyKind[]>("P-256", "Ed25519", "RSA");
const hashes = fc.constantFrom(...Object.keys(HASH_OIDS) as (keyof typeof HASH_OIDS)[]);
const marks = fc.record({ hash: hashes, mask: fc.option(hashes, { freq: 2 }), salt: fc.nat(40) });

type Mark = typeof marks extends fc.Arbitrary<infer Value> ? Value : never;

/** The same key, tied to RSA-PSS with these parameters (RFC 4055, 3.1). */
function marked(pkcs8: Uint8Array, { hash, mask, salt }: Mark): Uint8Array {
  const identifier = (oid: string, ...parameters: Uint8Array[]): Uint8Array =>
    writeValue(SEQUENCE, writeValue(OBJECT_ID, Uint8Array.fromHex(oid)), ...parameters);
  const fields = [
    identifier(HASH_OIDS[hash]),
    identifier(MGF1_OID, identifier(HASH_OIDS[mask ?? hash])),
    writeValue(INTEGER, [salt]),
  ];
  const parameters = writeValue(SEQUENCE, ...fields.map((field, i) => writeValue(FIELD_0 + i, field)));

  const [version, , key] = readSequence(pkcs8);
  return writeValue(SEQUENCE, version.whole, identifier(PSS_OID, parameters), key.whole);
}

const inputs = fc.record({
  kind: kinds,
  digest: fc.constantFrom<Hash[]>("SHA-256", "SHA-384"),
  /** The kind of a stranger's certificate, which is given in place of the key's own. */
  stranger: fc.option(kinds, { freq: 2 }),
  means: fc.oneof(
    fc.record({ form: fc.constantFrom("key", "public key", "public DER", "public JWK", "encrypted") }),
    fc.record({ mark: marks }),
    fc.record({
      algorithm: fc.constantFrom(...SIGNATURE_METHODS.map(({ uri }) => uri)),
      kept: fc.constantFrom(999, 999, 63, 0),
    }),
  ),
});

export const mismatches = property("mismatches", inputs, async ({ kind, digest, stranger, means }) => {
  const owner = await identity("mark" in means ? "RSA" : kind);
  const { certificate } = stranger ? await identity(stranger, "other") : owner;
  const forms = {
    "key": owner.privateKey,
    "public key": owner.publicKey,
    "public DER": owner.spki,
    "public JWK": owner.publicJwk,
    "encrypted": pem("ENCRYPTED PRIVATE KEY", owner.pkcs8),
  };
  const answer = (data: Uint8Array): Uint8Array =>
    signBytes(kind === "Ed25519" ? null : "sha256", data, owner.privateKey);
  const options: SignOptions = "algorithm" in means
    ? { signer: { algorithm: means.algorithm, sign: (data) => answer(data).subarray(0, means.kept) } }
    : { key: "mark" in means ? marked(owner.pkcs8, means.mark) : forms[means.form] };

  const signed = await attempt(() => sign("<a/>", { ...options, certificate, digest, allow: ALLOW_ALL }));
  if (signed instanceof XmlError) {
    assert(stranger || !("form" in means) || means.form !== "key", signed);
    return "refused";
  }

  const [{ algorithm }] = await verify(signed, { keys: [certificate], allow: ALLOW_ALL });
  if (!("mark" in means)) return;
  const { hash, mask, salt } = means.mark;
  assert(algorithm.endsWith(`#${hash.replace("SHA-", "sha")}-rsa-MGF1`) && (mask ?? hash) === hash, algorithm);
  assert(salt <= (hash === "SHA-1" ? 20 : Number(hash.slice(4)) / 8), "the salt is shorter than the key allows");
}, 3);
