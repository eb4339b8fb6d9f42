import { isBytes, type Rule, viewOf } from "../../base/arguments.ts";
import { XmlError } from "../../base/error.ts";
import { isCryptoKey, Key } from "./key.ts";
import { readPublicKeys } from "./public-keys.ts";

/** The shared secret of an HMAC. */
export type HmacKey = Uint8Array | ArrayBuffer | CryptoKey;

export const HMAC_KEY: Rule = [
  (value) =>
    isCryptoKey(value) ? value.algorithm.name === "HMAC" : isBytes(value) && value.byteLength > 0 && !isPublic(value),
  "an HMAC CryptoKey or secret bytes, not empty and not a public key or certificate",
];

function isPublic(bytes: Uint8Array | ArrayBuffer): boolean {
  try {
    return readPublicKeys(bytes).some(({ type }) => type !== "unsupported");
  } catch (error) {
    if (error instanceof XmlError) return false;
    throw error;
  }
}

export function readSecret(secret: HmacKey): Key {
  return isCryptoKey(secret) ? Key.from(secret) : new Key("HMAC", { format: "raw", data: viewOf(secret).slice() });
}
