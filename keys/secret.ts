import { isBytes, type Rule } from "../base/arguments.ts";
import { unlessRefused } from "../base/error.ts";
import { decodeUtf8 } from "../base/utf8.ts";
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

const PUBLIC_TEXT = /-----BEGIN[A-Z\d ]*(CERTIFICATE|PUBLIC)|"kty"\s*:\s*"(RSA|EC|OKP)"/;

/**
 * Anyone can make an HMAC with a public key for its secret, whether or not we could use that key. So one is known
 * even if it is damaged, or if a line end follows its DER.
 */
function isSecret(bytes: Uint8Array): boolean {
  return bytes.length > 0 && !PUBLIC_TEXT.test(decodeUtf8(bytes)) &&
    ![0, 1, 2].some((cut) => isPublic(bytes.subarray(0, bytes.length - cut)));
}

function isPublic(bytes: Uint8Array): boolean {
  return unlessRefused(() => readPublicKeys(bytes))?.some(({ type }) => type !== "oct") ?? false;
}

export function readSecret(secret: HmacKey): Key {
  if (isCryptoKey(secret)) return Key.from(secret);
  const data = bytesOf(secret).slice();
  return new Key("HMAC", () => ({ format: "raw", data }));
}
