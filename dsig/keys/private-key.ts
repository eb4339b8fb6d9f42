import { isBytes, isString, type Rule, viewOf } from "../../base/arguments.ts";
import { signatureError } from "../errors.ts";
import { contentOf, FIELD_0, INTEGER, OCTET_STRING, readSequence, readValues, SEQUENCE, writeValue } from "./der.ts";
import { isJwk, keyOfJwk, parseJwk } from "./jwk.ts";
import { isCryptoKey, Key } from "./key.ts";
import { ecIdentifier, readKeyAlgorithm, rsaIdentifier } from "./key-algorithm.ts";
import { readBlocks } from "./pem.ts";
import type { KeyInput } from "./public-keys.ts";

export const PRIVATE_KEY: Rule = [
  (value) => isString(value) || isBytes(value) || (isCryptoKey(value) ? value.type === "private" : isJwk(value)),
  "a private key: a string, bytes, a JWK or a CryptoKey (a secret goes into hmacKey)",
];

export function readPrivateKey(input: KeyInput): Key {
  if (isCryptoKey(input)) return Key.from(input);
  if (!isString(input) && !isBytes(input)) return keyOfPrivateJwk(input);
  const encoded = isString(input) ? input : viewOf(input), jwk = parseJwk(encoded);
  if (jwk) return keyOfPrivateJwk(jwk);
  const blocks = readBlocks(encoded, /PRIVATE KEY$/);
  if (blocks.length !== 1) throw signatureError(`The PEM must hold one private key, but holds ${blocks.length}`);
  return keyOfDer(blocks[0]);
}

function keyOfPrivateJwk(jwk: JsonWebKey): Key {
  if (jwk.d === undefined) throw signatureError('The JWK is no private key: it has no "d"');
  return keyOfJwk(jwk);
}

/** PKCS #8, or one of the forms that it wraps: RSAPrivateKey of PKCS #1, or ECPrivateKey of SEC 1. */
function keyOfDer(der: Uint8Array): Key {
  const [version, second, third] = readSequence(der);
  contentOf(version, INTEGER);
  if (second?.tag === INTEGER) return keyOfDer(wrap(rsaIdentifier(), der));
  if (second?.tag === OCTET_STRING) return keyOfDer(wrap(ecIdentifier(readValues(contentOf(third, FIELD_0))[0]), der));
  const { type, scheme } = readKeyAlgorithm(second?.whole);
  const data = type === "RSA" ? wrap(rsaIdentifier(), contentOf(third, OCTET_STRING)) : der.slice();
  return new Key(type, { format: "pkcs8", data }, scheme);
}

function wrap(identifier: Uint8Array, key: Uint8Array): Uint8Array<ArrayBuffer> {
  return writeValue(SEQUENCE, writeValue(INTEGER, [0]), identifier, writeValue(OCTET_STRING, key));
}
