import { isBytes, isString } from "../base/arguments.ts";
import {
  BIT_STRING,
  contentOf,
  type DerValue,
  FIELD_0,
  INTEGER,
  readSequence,
  SEQUENCE,
  withoutLeadingZeros,
  writeInteger,
  writeValue,
} from "./der.ts";
import { KeyError } from "./errors.ts";
import { bareJwk, isJwk, parseJwk, readNumber, typeOfJwk } from "./jwk.ts";
import { readKeyType, rsaIdentifier } from "./key-algorithm.ts";
import { isCryptoKey, Key, type KeyData } from "./key.ts";
import { bytesOf, isNodeCertificate, isNodeKey, type NodeCertificate, type NodeKey } from "./node-keys.ts";
import { readBlocks, textOrDer } from "./pem.ts";

/**
 * A key as PEM, bare base64, DER, a JWK, a CryptoKey, or a `KeyObject` or `X509Certificate` of node:crypto. PEM and the
 * JSON of a JWK may come as bytes too.
 */
export type KeyInput = string | Uint8Array | ArrayBuffer | JsonWebKey | CryptoKey | NodeKey | NodeCertificate;

export function isPublicKey(value: unknown): boolean {
  if (isString(value) || isBytes(value)) return true;
  if (isCryptoKey(value)) return value.type === "public";
  return isJwk(value) ? value.kty !== "oct" : isNodeKey(value, "public") || isNodeCertificate(value);
}

/** The fields of a TBSCertificate between its optional version and its key (RFC 5280, 4.1). */
const FIELDS_BEFORE_KEY = 5;
const REMEMBERED_TEXTS = 64;
const LONGEST_REMEMBERED = 64 * 1024;

/** Keys by the input that cannot change, so that a caller who passes the same each time pays for reading it once. */
const byText = /* @__PURE__ */ new Map<string, Key[]>();
const byObject = /* @__PURE__ */ new WeakMap<object, Key[]>();

/**
 * The keys that an input holds: several, if it is a bundle. Nothing of a certificate but its key is looked at.
 *
 * @param among The length of the list that the input is from. All of a list are remembered, or none would be of use.
 */
export function readPublicKeys(input: KeyInput, among = 0): Key[] {
  if (isString(input)) return byText.get(input) ?? remember(input, among);
  if (isBytes(input)) return readEncoded(textOrDer(bytesOf(input)));
  if (isJwk(input)) return [keyOfJwk(input)];

  if (!byObject.has(input)) byObject.set(input, [isCryptoKey(input) ? Key.from(input) : publicKeyOf(bytesOf(input))]);
  return byObject.get(input)!;
}

function remember(text: string, among: number): Key[] {
  const keys = readEncoded(text);
  if (byText.size >= REMEMBERED_TEXTS + among) byText.delete(byText.keys().next().value!);
  if (text.length <= LONGEST_REMEMBERED) byText.set(text, keys);
  return keys;
}

function readEncoded(input: string | Uint8Array): Key[] {
  const jwk = parseJwk(input);
  if (jwk) return [keyOfJwk(jwk)];

  const blocks = readBlocks(input, /CERTIFICATE$|PUBLIC ?KEY$/);
  if (blocks.length === 0) throw notPublic("PEM");
  return blocks.map(publicKeyOf);
}

function notPublic(form: string): Error {
  return new KeyError(`The ${form} holds no certificate or public key; is it a private key?`);
}

function keyOfJwk({ kty, crv, n, e, x, y }: JsonWebKey): Key {
  return new Key(
    typeOfJwk({ kty, crv }),
    () => kty === "RSA" ? rsaData([n, e].map(readNumber)) : { format: "jwk", data: bareJwk({ kty, crv, x, y }) },
  );
}

/** Tells a certificate, a SubjectPublicKeyInfo and an RSAPublicKey of PKCS #1 apart by their shape. */
export function publicKeyOf(der: Uint8Array): Key {
  const members = readSequence(der);
  const startsWithNumber = members.at(0)?.tag === INTEGER;
  if (members.length === 2) return startsWithNumber ? rsaKey(der.slice()) : keyOfInfo(der);
  if (startsWithNumber) throw notPublic("DER");
  return keyOfInfo(certifiedFields(members).at(FIELDS_BEFORE_KEY)?.whole);
}

/** Of the members of a Certificate, the fields of its content from the serial number on. */
export function certifiedFields(members: DerValue[]): DerValue[] {
  const fields = readSequence(members.at(0)?.whole);
  return fields.at(0)?.tag === FIELD_0 ? fields.slice(1) : fields;
}

function keyOfInfo(info: Uint8Array | undefined): Key {
  const data = new Uint8Array(info ?? []);
  const [algorithm, bits] = readSequence(data);
  const type = readKeyType(algorithm?.whole);
  const content = contentOf(bits, BIT_STRING);
  return type === "RSA" ? rsaKey(content.subarray(1)) : new Key(type, () => ({ format: "spki", data }));
}

function rsaKey(der: Uint8Array): Key {
  return new Key("RSA", () => rsaData(readSequence(der).map((number) => contentOf(number, INTEGER))));
}

/** Some issuers write a modulus with a zero too few or too many before it, which only some runtimes take. */
function rsaData(numbers: Uint8Array[]): KeyData {
  if (numbers.length !== 2 || !numbers.every(isOddAboveOne)) {
    throw new KeyError("Its RSA modulus or exponent is missing, even or 1");
  }

  const key = writeValue(SEQUENCE, ...numbers.map(writeInteger));
  return { format: "spki", data: writeValue(SEQUENCE, rsaIdentifier(), writeValue(BIT_STRING, [0], key)) };
}

/** Both numbers of an RSA key are (RFC 8017, 3.1). A runtime may import others, and then fail as on a forgery. */
function isOddAboveOne(number: Uint8Array): boolean {
  const digits = withoutLeadingZeros(number);
  return digits.at(-1)! % 2 === 1 && (digits.length > 1 || digits[0] > 1);
}
