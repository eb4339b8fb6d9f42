import { isBytes, isString, type Rule, viewOf } from "../../base/arguments.ts";
import { signatureError } from "../errors.ts";
import { BIT_STRING, contentOf, FIELD_0, INTEGER, readSequence, SEQUENCE, writeValue } from "./der.ts";
import { isJwk, keyOfJwk, parseJwk } from "./jwk.ts";
import { isCryptoKey, Key } from "./key.ts";
import { readKeyAlgorithm, rsaIdentifier } from "./key-algorithm.ts";
import { readBlocks } from "./pem.ts";

/** A key as PEM, bare base64, DER, a JWK or a CryptoKey. PEM and the JSON of a JWK may come as bytes too. */
export type KeyInput = string | Uint8Array | ArrayBuffer | JsonWebKey | CryptoKey;

export const PUBLIC_KEY: Rule = [
  (value) =>
    isString(value) || isBytes(value) ||
    (isCryptoKey(value) ? value.type === "public" : isJwk(value) && value.kty !== "oct"),
  "a certificate or public key: a string, bytes, a JWK or a CryptoKey (a secret goes into hmacKey)",
];

/** Fields of a TBSCertificate between its optional version and its key (RFC 5280, 4.1). */
const FIELDS_BEFORE_KEY = 5;
/** The members of a Certificate: its content, the algorithm and the signature. */
const CERTIFICATE_MEMBERS = 3;
const REMEMBERED_KEYS = 64;
const LONGEST_REMEMBERED = 64 * 1024;

/** Keys by their text, so that a caller who passes the same PEM each time pays for reading it once. */
const remembered = /* @__PURE__ */ new Map<string, Key[]>();

/** The keys that an input holds: several, if it is a bundle. Nothing of a certificate but its key is looked at. */
export function readPublicKeys(input: KeyInput): Key[] {
  if (isCryptoKey(input)) return [Key.from(input)];
  if (isBytes(input)) return readEncoded(viewOf(input));
  if (!isString(input)) return [publicPart(input)];
  let keys = remembered.get(input);
  if (!keys) {
    keys = readEncoded(input);
    if (remembered.size >= REMEMBERED_KEYS) remembered.delete(remembered.keys().next().value!);
    if (input.length <= LONGEST_REMEMBERED) remembered.set(input, keys);
  }
  return keys;
}

function readEncoded(input: string | Uint8Array): Key[] {
  const jwk = parseJwk(input);
  if (jwk) return [publicPart(jwk)];
  const blocks = readBlocks(input, /CERTIFICATE$|PUBLIC KEY$/);
  if (blocks.length === 0) throw signatureError("The PEM holds no certificate or public key; is it a private key?");
  return blocks.map(publicKeyOf);
}

/** The DER of each certificate. A file may hold the private key beside them, and that must never be published. */
export function readCertificates(input: string | Uint8Array | ArrayBuffer): Uint8Array[] {
  const blocks = readBlocks(isString(input) ? input : viewOf(input).slice(), /CERTIFICATE$/);
  if (blocks.length === 0 || blocks.some((der) => readSequence(der).length !== CERTIFICATE_MEMBERS)) {
    throw signatureError("What was given as the certificate holds no X.509 certificate");
  }
  blocks.forEach(publicKeyOf);
  return blocks;
}

function publicPart({ kty, crv, n, e, x, y }: JsonWebKey): Key {
  return keyOfJwk({ kty, crv, n, e, x, y });
}

/** Tells a certificate, a SubjectPublicKeyInfo and an RSAPublicKey of PKCS #1 apart by their shape. */
export function publicKeyOf(der: Uint8Array): Key {
  const members = readSequence(der);
  if (members.length === 2 && members[0].tag === INTEGER) return keyOfInfo(rsaInfo([0, ...der]));
  if (members.length === 2) return keyOfInfo(der);
  const fields = readSequence(members.at(0)?.whole);
  return keyOfInfo(fields.at(FIELDS_BEFORE_KEY + (fields.at(0)?.tag === FIELD_0 ? 1 : 0))?.whole);
}

function keyOfInfo(info: Uint8Array | undefined): Key {
  const [algorithm, bits] = readSequence(info), { type } = readKeyAlgorithm(algorithm?.whole);
  const content = contentOf(bits, BIT_STRING);
  return new Key(type, { format: "spki", data: type === "RSA" ? rsaInfo(content) : info!.slice() });
}

function rsaInfo(bits: ArrayLike<number>): Uint8Array<ArrayBuffer> {
  return writeValue(SEQUENCE, rsaIdentifier(), writeValue(BIT_STRING, bits));
}
