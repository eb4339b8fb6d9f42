import { isBytes, type Rule } from "../../base/arguments.ts";
import { XmlError } from "../../base/error.ts";
import { isCryptoKey, Key } from "./key.ts";
import { bytesOf, isNodeKey, type NodeKey } from "./node-keys.ts";
import { readPublicKeys } from "./public-keys.ts";

/** The shared secret of an HMAC: bytes, a CryptoKey, or a `KeyObject` of node:crypto. */
export type HmacKey = Uint8Array | ArrayBuffer | CryptoKey | NodeKey;

export const HMAC_KEY: Rule = [
  (value) =>
    isCryptoKey(value)
      ? value.algorithm.name === "HMAC"
      : (isBytes(value) || isNodeKey(value, "secret")) && isSecret(bytesOf(value)),
  "an HMAC CryptoKey or secret bytes, not empty and not a public key or certificate",
];

/** Anyone can make an HMAC with a public key for its secret, whether or not we could use that key. */
function isSecret(bytes: Uint8Array): boolean {
  try {
    return readPublicKeys(bytes).every(({ type }) => type === "oct");
  } catch (error) {
    if (error instanceof XmlError) return bytes.length > 0;
    throw error;
  }
}

export function readSecret(secret: HmacKey): Key {
  if (isCryptoKey(secret)) return Key.from(secret);
  const data = bytesOf(secret).slice();
  return new Key("HMAC", () => ({ format: "raw", data }));
}
