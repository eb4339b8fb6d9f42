import { isBytes, isString, type Rule } from "../base/arguments.ts";
import { contentOf, FIELD_0, INTEGER, OCTET_STRING, readSequence, SEQUENCE, writeInteger, writeValue } from "./der.ts";
import { KeyError } from "./errors.ts";
import { bareJwk, isJwk, parseJwk, readNumber, typeOfJwk } from "./jwk.ts";
import { EC, readKeyType, rsaIdentifier, writeIdentifier } from "./key-algorithm.ts";
import { isCryptoKey, Key, type KeyData, type KeyDetails } from "./key.ts";
import { bytesOf, isNodeKey } from "./node-keys.ts";
import { encrypted, readBlocks, textOrDer } from "./pem.ts";
import { type PssMark, readPssMark } from "./pss.ts";
import type { KeyInput } from "./public-keys.ts";

export const PRIVATE_KEY: Rule = [
  (value) =>
    isString(value) || isBytes(value) ||
    (isCryptoKey(value) ? value.type === "private" : isJwk(value) || isNodeKey(value, "private")),
  "a private key: a string, bytes, a JWK, a CryptoKey or a KeyObject (a secret goes into hmacKey)",
];

export interface PrivateKey {
  readonly key: Key;
  /** Present if the key is marked for RSA-PSS. */
  readonly pss?: PssMark;
}

export function readPrivateKey(input: KeyInput): PrivateKey {
  if (isCryptoKey(input)) {
    const { name, hash }: KeyDetails = input.algorithm;
    return { key: Key.from(input), pss: name === "RSA-PSS" ? { hash: hash?.name } : undefined };
  }
  if (isJwk(input)) return keyOfJwk(input);

  const encoded = textOrDer(isString(input) ? input : bytesOf(input).slice());
  const jwk = parseJwk(encoded);
  if (jwk) return keyOfJwk(jwk);

  const blocks = readBlocks(encoded, /PRIVATE ?KEY$/);
  if (blocks.length === 1) return keyOfDer(blocks[0]);
  const hint = blocks.length === 0 ? "; is it a certificate or public key?" : "";
  throw new KeyError(`The PEM must hold one private key, but holds ${blocks.length}${hint}`);
}

function keyOfJwk(jwk: JsonWebKey): PrivateKey {
  if (jwk.d === undefined) throw new KeyError('The JWK is no private key: it has no "d"');

  const data = bareJwk(jwk);
  const numbers = [jwk.n, jwk.e, jwk.d, jwk.p, jwk.q, jwk.dp, jwk.dq, jwk.qi];
  const load = (): KeyData =>
    data.kty === "RSA" && numbers.every(isString)
      ? rsaData([Uint8Array.of(0), ...numbers.map(readNumber)].map(writeInteger))
      : { format: "jwk", data };
  const bits = /^PS(\d+)$/.exec(jwk.alg ?? "")?.[1];
  return { key: new Key(typeOfJwk(jwk), load), pss: bits ? { hash: `SHA-${bits}` } : undefined };
}

/** PKCS #8, or one of the forms that it wraps: RSAPrivateKey of PKCS #1, or ECPrivateKey of SEC 1. */
function keyOfDer(der: Uint8Array): PrivateKey {
  const members = readSequence(der);
  const [first, second, third] = members;
  if (first?.tag === SEQUENCE && second?.tag === OCTET_STRING) throw encrypted();
  if (first?.tag === SEQUENCE || (members.length === 2 && second.tag === INTEGER)) {
    throw new KeyError("The DER holds no private key; is it a certificate or public key?");
  }

  contentOf(first, INTEGER);
  if (second?.tag === INTEGER) return keyOfDer(wrap(rsaIdentifier(), der));
  if (second?.tag === OCTET_STRING) return keyOfDer(wrap(writeIdentifier(EC, contentOf(third, FIELD_0)), der));

  const type = readKeyType(second?.whole);
  if (type !== "RSA") return { key: new Key(type, () => ({ format: "pkcs8", data: der.slice() })) };
  const numbers = readSequence(contentOf(third, OCTET_STRING));
  const mended = numbers.map(({ tag, content, whole }) => tag === INTEGER ? writeInteger(content) : whole);
  return { key: new Key(type, () => rsaData(mended)), pss: readPssMark(second.whole) };
}

function rsaData(members: Uint8Array[]): KeyData {
  return { format: "pkcs8", data: wrap(rsaIdentifier(), writeValue(SEQUENCE, ...members)) };
}

function wrap(identifier: Uint8Array, key: Uint8Array): Uint8Array<ArrayBuffer> {
  return writeValue(SEQUENCE, writeValue(INTEGER, [0]), identifier, writeValue(OCTET_STRING, key));
}
