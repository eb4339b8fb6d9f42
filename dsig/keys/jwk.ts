import { isObject, isString } from "../../base/arguments.ts";
import { decodeUtf8 } from "../../base/utf8.ts";
import { signatureError } from "../errors.ts";
import { bareJwk, Key, keyType } from "./key.ts";

export function isJwk(value: unknown): value is JsonWebKey {
  return isObject(value) && isString(value.kty);
}

/** A JWK that was read from a file and not parsed, or undefined for text of another kind. */
export function parseJwk(input: string | Uint8Array): JsonWebKey | undefined {
  const text = (isString(input) ? input : decodeUtf8(input)).trim();
  if (!text.startsWith("{")) return undefined;
  try {
    const parsed: unknown = JSON.parse(text);
    if (isJwk(parsed)) return parsed;
  } catch {
    // The one message below serves for JSON that is damaged, too.
  }
  throw signatureError("A key looks like JSON, but is no JWK; of a JWK Set, pass the members");
}

export function keyOfJwk(jwk: JsonWebKey): Key {
  const type = keyType(jwk.kty === "RSA" ? "RSA" : jwk.kty === "oct" || jwk.crv === "HMAC" ? undefined : jwk.crv);
  return new Key(type, { format: "jwk", data: bareJwk(jwk) }, /^PS\d+$/.test(jwk.alg ?? "") ? "RSA-PSS" : undefined);
}
