import { XmlError } from "../base/error.ts";

/**
 * One of the caller's own keys or certificates cannot be read. That is a fault of the setup, and not of the document.
 * Its `code` is `"signature"`.
 *
 * @example
 * ```ts
 * import { KeyError } from "@canonxml/c14n/dsig";
 *
 * const statusFor = (error: unknown) => error instanceof KeyError ? 500 : 403;
 * ```
 */
export class KeyError extends XmlError {
  /** Makes the error. The message must not quote the key. */
  constructor(message: string) {
    super("signature", message);
  }
}

export function signatureError(message: string): XmlError {
  return new XmlError("signature", message);
}
