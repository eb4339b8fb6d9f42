// The key objects of node:crypto, known by their shape.
import { isBytes, isObject, viewOf } from "../base/arguments.ts";

/** A `KeyObject` of node:crypto. */
export interface NodeKey {
  /** Whether it is public, private or secret. */
  readonly type: string;
  /** Gives its bytes. */
  export(...options: never[]): unknown;
}

/** An `X509Certificate` of node:crypto. */
export interface NodeCertificate {
  /** Its DER. */
  readonly raw: Uint8Array;
}

export function isNodeKey(value: unknown, type: KeyType): value is NodeKey {
  return isObject(value) && value.type === type && typeof value.export === "function";
}

export function isNodeCertificate(value: unknown): value is NodeCertificate {
  return isObject(value) && isBytes(value.raw);
}

/** A plain view of bytes, the DER of a certificate or of a public or private key, or the bytes of a secret. */
export function bytesOf(input: Uint8Array | ArrayBuffer | NodeKey | NodeCertificate): Uint8Array {
  if (isBytes(input)) return viewOf(input);
  if (isNodeCertificate(input)) return viewOf(input.raw);
  const options = input.type === "secret" ? {} : { format: "der", type: input.type === "public" ? "spki" : "pkcs8" };
  return viewOf(input.export(options as never) as Uint8Array);
}
