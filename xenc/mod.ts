/**
 * XML Encryption 1.1 on WebCrypto, for the recipient: `decrypt` opens a document so that its signature can be checked.
 *
 * @module
 */
export { XmlError, type XmlErrorCode } from "../base/error.ts";
export { KeyError } from "../keys/errors.ts";
export { decrypt } from "./decrypt.ts";
export type { WrappedKey } from "./encrypted-key.ts";
export type { DecryptOptions } from "./options.ts";
