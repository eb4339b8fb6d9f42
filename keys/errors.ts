import { XmlError } from "../base/error.ts";

/**
 * One of the caller's own keys or certificates cannot be read or used. That is a fault of the setup, and not of the document.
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

/**
 * Puts a problem before the reason for it. It is a KeyError if either the maker or the reason says so. A runtime's own
 * message can quote the key, so of such an error only the name is kept.
 */
export function cryptoError(problem: string, reason: unknown, make = signatureError): XmlError {
  const cause = reason instanceof XmlError ? reason : new Error(reason instanceof Error ? reason.name : "Error");
  const error = (cause instanceof KeyError ? keyError : make)(`${problem}: ${cause.message}`);
  return Object.assign(error, { cause });
}

export function keyError(message: string): XmlError {
  return new KeyError(message);
}

export function signatureError(message: string): XmlError {
  return new XmlError("signature", message);
}
