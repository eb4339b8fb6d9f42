// What WebCrypto lacks and node:crypto may have: ECDSA on further curves, and SHA-224.
import { constants, createHash, createPrivateKey, createPublicKey, type KeyObject, sign, verify } from "node:crypto";
import type { Policy } from "../../dsig/policy.ts";
import { type Scheme, SIGNATURE_METHODS } from "../../keys/algorithms.ts";
import { isOnCurve } from "../../keys/ecdsa.ts";
import { signatureError } from "../../keys/errors.ts";
import type { Key } from "../../keys/key.ts";
import { SOME_RSA_METHOD } from "../../keys/rsa.ts";
import { checkStrength } from "../../keys/strength.ts";

export { isOnCurve };

export interface NodeMethod {
  readonly uri: string;
  readonly scheme: Scheme;
  readonly hash: string;
}

export const SHA_224_BYTES = 28;
/** As strong as RSA with 2,048 bits (NIST SP 800-57, part 1). */
const LEAST_CURVE_BITS = 224;

/** RFC 9231 names the methods with SHA-224 as it does those with SHA-256. */
export const NODE_METHODS: readonly NodeMethod[] = SIGNATURE_METHODS.flatMap(({ uri, scheme, hash }) => [
  ...scheme === "ECDSA" ? [{ uri, scheme, hash }] : [],
  ...hash === "SHA-256" && scheme !== "HMAC" ? [{ uri: uri.replace("sha256", "sha224"), scheme, hash: "SHA-224" }] : [],
]);

export function sha224(bytes: Uint8Array): Uint8Array {
  return createHash("sha224").update(bytes).digest();
}

/** Whether the method fits the key, and WebCrypto lacks one of the two. */
export function needsNode(key: Key, { scheme, hash }: NodeMethod): boolean {
  return (scheme === "ECDSA" ? isOnCurve(key) : key.type === "RSA") && (hash === "SHA-224" || !key.isSupported);
}

/** A key in the hands of node:crypto. */
export class NodeCryptoKey {
  readonly #key: Key;
  readonly #object: KeyObject;

  private constructor(key: Key, object: KeyObject) {
    this.#key = key;
    this.#object = object;
  }

  /** Returns undefined if the runtime cannot use the key. */
  static of(key: Key, kind: "public" | "private"): NodeCryptoKey | undefined {
    try {
      const { format, data } = key.data!;
      const input = format === "jwk" ? { key: data, format } : { key: data, format: "der", type: format };
      return new NodeCryptoKey(key, (kind === "public" ? createPublicKey : createPrivateKey)(input as never));
    } catch {
      return undefined;
    }
  }

  async sign(method: NodeMethod, data: Uint8Array, policy: Policy): Promise<Uint8Array> {
    await this.#checkStrength("sign", policy);
    let value: Uint8Array;
    try {
      value = sign(hashName(method), data, this.#parameters(method));
    } catch (error) {
      throw signatureError(`This runtime cannot sign with ${method.hash} and the key: ${(error as Error).message}`);
    }
    checkCurve(method, value, policy);
    return value;
  }

  async verify(method: NodeMethod, data: Uint8Array, value: Uint8Array, policy: Policy): Promise<boolean> {
    try {
      if (!verify(hashName(method), data, this.#parameters(method), value)) return false;
    } catch {
      // A value of the wrong size is an error in some runtimes.
      return false;
    }
    await this.#checkStrength("verify", policy);
    checkCurve(method, value, policy);
    return true;
  }

  async #checkStrength(usage: "sign" | "verify", policy: Policy): Promise<void> {
    if (this.#key.type === "RSA") await checkStrength(await this.#key.forMethod(SOME_RSA_METHOD, usage), policy);
  }

  #parameters({ scheme }: NodeMethod): { key: KeyObject } {
    const own = scheme === "RSA-PSS"
      ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: SHA_224_BYTES }
      : scheme === "ECDSA" && { dsaEncoding: "ieee-p1363" };
    return { key: this.#object, ...own };
  }
}

/** A value shows the size of its curve, even of one that has no name. */
function checkCurve({ scheme }: NodeMethod, value: Uint8Array, policy: Policy): void {
  if (scheme !== "ECDSA" || 4 * value.length >= LEAST_CURVE_BITS) return;
  policy.require("weak-keys", `A curve of under ${LEAST_CURVE_BITS} bits`);
}

function hashName({ hash }: NodeMethod): string {
  return hash.replace("SHA-", "sha");
}
