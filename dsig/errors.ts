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
  /**
   * The bytes that were digested. They are not signed: use them to find the difference, and for nothing else.
   * `verifyStream` keeps none, and leaves this empty.
   */
  readonly untrustedBytes: Uint8Array<ArrayBuffer>;
  /** The DigestValue that was signed, in base64. */
  readonly expectedDigest: string;
  /** The digest of what the reference gives now, in base64. */
  readonly computedDigest: string;

  /** Makes the error for one reference. */
  constructor(uri: string, untrustedBytes: Uint8Array<ArrayBuffer>, digests?: { expected: string; computed: string }) {
    const cause = "the content changed after signing, or the signer canonicalized it otherwise";
    const advice = untrustedBytes.length > 0 ? "; see untrustedBytes" : "";
    super("digest", `The digest of the reference ${quote(uri)} does not match: ${cause}${advice}`);
    this.uri = uri;
    this.untrustedBytes = untrustedBytes;
    this.expectedDigest = digests?.expected ?? "";
    this.computedDigest = digests?.computed ?? "";
  }
}
