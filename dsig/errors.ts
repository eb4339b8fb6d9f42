import { quote, XmlError } from "../base/error.ts";

/**
 * An authentic signature whose reference does not give the digest that was signed. Its `code` is `"digest"`.
 *
 * @example
 * ```ts
 * import { DigestError } from "@canonxml/c14n/dsig";
 *
 * function explain(error: unknown): void {
 *   if (error instanceof DigestError) console.error(error.uri, new TextDecoder().decode(error.untrustedBytes));
 * }
 * ```
 */
export class DigestError extends XmlError {
  /** The URI of the reference. */
  readonly uri: string;
  /** The bytes that were digested. They are not signed: use them to find the difference, and for nothing else. */
  readonly untrustedBytes: Uint8Array<ArrayBuffer>;

  /** Makes the error for one reference. */
  constructor(uri: string, untrustedBytes: Uint8Array<ArrayBuffer>) {
    const cause = "the content changed after signing, or the signer canonicalized it otherwise";
    super("digest", `The digest of the reference ${quote(uri)} does not match: ${cause}; see untrustedBytes`);
    this.uri = uri;
    this.untrustedBytes = untrustedBytes;
  }
}

export function signatureError(message: string): XmlError {
  return new XmlError("signature", message);
}
