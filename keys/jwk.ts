import { isObject, isString } from "../base/arguments.ts";
import { decodeBase64 } from "./base64.ts";
import { KeyError } from "./errors.ts";

const CURVE_NAME = /^(P-|Ed|X|secp|brainpoolP)\d{3,5}([krt]1)?$/;

export function isJwk(value: unknown): value is JsonWebKey {
  return isObject(value) && isString(value.kty);
}

/** A JWK that was read from a file and not parsed, or undefined for input of another kind. */
export function parseJwk(input: string | Uint8Array): JsonWebKey | undefined {
  if (!isString(input) || !/^\s*\{/.test(input)) return undefined;
  try {
    const parsed: unknown = JSON.parse(input.trim());
    if (isJwk(parsed)) return parsed;
  } catch {
    // The one message below serves for JSON that is damaged, too.
  }
  throw new KeyError("A key looks like JSON, but is no JWK; of a JWK Set, pass the members");
}

/** Only a key on a curve is named by `crv`. Messages quote the type, so it is never any other text. */
export function typeOfJwk({ kty, crv }: JsonWebKey): string {
  if (kty === "RSA" || kty === "oct") return kty;
  return /^(EC|OKP)$/.test(kty!) && CURVE_NAME.test(crv!) ? crv! : "unknown";
}

/** The key without the members that tie it to one JOSE algorithm or use. */
export function bareJwk({ kty, crv, n, e, x, y, k, d, p, q, dp, dq, qi }: JsonWebKey): JsonWebKey {
  const members = Object.entries({ kty, crv, n, e, x, y, k, d, p, q, dp, dq, qi });
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

/** The bytes of a number, from base64url (RFC 7518, 2). */
export function readNumber(member = ""): Uint8Array {
  const digits = member.replace(/-/g, "+").replace(/_/g, "/");
  return decodeBase64(digits + "=".repeat(-digits.length & 3), "A number of the JWK");
}
