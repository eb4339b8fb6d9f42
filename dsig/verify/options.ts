import { arrayOf, BOOLEAN, checkOptions, FUNCTION, type Rules } from "../../base/arguments.ts";
import { HMAC_KEY, type HmacKey } from "../../keys/secret.ts";
import type { XmlElement } from "../../tree/types.ts";
import { REFERENCE_RULES, type ReferenceOptions } from "../options.ts";
import { TRUSTED_KEY, type TrustedKey } from "./trust.ts";

/** What a signature says of its key. Nothing here is verified: whoever sent the document chose it. */
export interface KeyHint {
  /** The Signature element. Its `parent` leads to an Issuer and the like. */
  readonly signature: XmlElement;
  /** The DER of the certificates in X509Data, or in the token that KeyInfo points to. Each has a readable key. */
  readonly certificates: Uint8Array<ArrayBuffer>[];
}

/** Whom to trust, and what to accept. One of `keys`, `findKeys` and `hmacKey` is needed. */
export interface VerifyOptions extends ReferenceOptions {
  /** Certificates or public keys; any one of them may have signed. */
  keys?: readonly TrustedKey[];
  /**
   * Instead of `keys`: returns the keys that you trust for one signature. Return a certificate of the hint only once
   * you have checked it, or anyone can sign.
   */
  findKeys?(hint: KeyHint): readonly TrustedKey[] | Promise<readonly TrustedKey[]>;
  /** The secret for HMAC signatures. */
  hmacKey?: HmacKey;
  /** Chooses the Signature elements to check; the default is all. The element that it is given is not verified. */
  signatures?(signature: XmlElement, index: number): boolean;
  /** Checks the references of each signed Manifest too. In the result they follow the reference to it. */
  manifests?: boolean;
}

export const VERIFY_RULES: Rules<VerifyOptions> = {
  keys: /* @__PURE__ */ arrayOf(TRUSTED_KEY),
  findKeys: FUNCTION,
  hmacKey: HMAC_KEY,
  signatures: FUNCTION,
  manifests: BOOLEAN,
  ...REFERENCE_RULES,
};

export function checkVerifyOptions<Options extends VerifyOptions>(options: Options, rules: Rules<Options>): void {
  checkOptions(options, rules);
  const { keys, findKeys, hmacKey } = options;
  if (keys && findKeys) throw new TypeError('The option "findKeys" does not go with "keys"');
  if (!keys?.length && !findKeys && !hmacKey) {
    throw new TypeError('verify needs a key, in the option "keys", "findKeys" or "hmacKey"');
  }
}
