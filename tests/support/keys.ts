// Keys and certificates, made when the tests run.
import { encodeBase64 } from "../../keys/base64.ts";
import { BIT_STRING, FIELD_0, INTEGER, OBJECT_ID, SEQUENCE, writeValue } from "../../keys/der.ts";

const rsa = (modulusLength: number) => ({
  name: "RSASSA-PKCS1-v1_5",
  hash: "SHA-256",
  modulusLength,
  publicExponent: Uint8Array.of(1, 0, 1),
});

const ALGORITHMS = {
  "RSA": rsa(2048),
  "RSA-1024": rsa(1024),
  "P-256": { name: "ECDSA", namedCurve: "P-256" },
  "P-384": { name: "ECDSA", namedCurve: "P-384" },
  "P-521": { name: "ECDSA", namedCurve: "P-521" },
  "Ed25519": { name: "Ed25519" },
};

export type KeyKind = keyof typeof ALGORITHMS;

export function pem(label: string, der: Uint8Array): string {
  return `-----BEGIN ${label}-----\n${encodeBase64(der).replace(/.{1,64}/g, "$&\n")}-----END ${label}-----\n`;
}

/** A certificate for the key whose own signature is a filler, since nothing here checks a chain. */
export function certify(spki: Uint8Array, commonName = "test") {
  const sequence = (...parts: ArrayLike<number>[]) => writeValue(SEQUENCE, ...parts);
  const text = (tag: number, value: string) => writeValue(tag, new TextEncoder().encode(value));
  const ed25519 = sequence(writeValue(OBJECT_ID, [0x2b, 0x65, 0x70]));
  const name = sequence(writeValue(0x31, sequence(writeValue(OBJECT_ID, [0x55, 4, 3]), text(0x0c, commonName))));
  const validity = sequence(text(0x17, "200101000000Z"), text(0x17, "490101000000Z"));
  const content = sequence(
    writeValue(FIELD_0, writeValue(INTEGER, [2])),
    writeValue(INTEGER, [1]),
    ed25519,
    name,
    validity,
    name,
    spki,
  );
  return sequence(content, ed25519, writeValue(BIT_STRING, new Uint8Array(65)));
}

async function generate(kind: KeyKind) {
  const pair = await crypto.subtle.generateKey(ALGORITHMS[kind], true, ["sign", "verify"]) as CryptoKeyPair;
  const spki = new Uint8Array(await crypto.subtle.exportKey("spki", pair.publicKey) as ArrayBuffer);
  const pkcs8 = new Uint8Array(await crypto.subtle.exportKey("pkcs8", pair.privateKey) as ArrayBuffer);
  return {
    pair,
    spki,
    pkcs8,
    publicKey: pem("PUBLIC KEY", spki),
    privateKey: pem("PRIVATE KEY", pkcs8),
    publicJwk: await crypto.subtle.exportKey("jwk", pair.publicKey) as JsonWebKey,
    privateJwk: await crypto.subtle.exportKey("jwk", pair.privateKey) as JsonWebKey,
    certificateDer: certify(spki),
    certificate: pem("CERTIFICATE", certify(spki)),
  };
}

const made = new Map<string, ReturnType<typeof generate>>();

/** One key for each kind and owner, in every form. */
export function identity(kind: KeyKind = "RSA", owner = "signer") {
  const id = `${kind} ${owner}`;
  if (!made.has(id)) made.set(id, generate(kind));
  return made.get(id)!;
}
