/**
 * XML Signature 1.1 on WebCrypto: `verify` returns exactly what was signed, and `sign` adds a signature.
 *
 * @module
 */
export { XmlError, type XmlErrorCode } from "../base/error.ts";
export type { Hash } from "./algorithms.ts";
export { DigestError } from "./errors.ts";
export type { KeyInput } from "./keys/public-keys.ts";
export type { HmacKey } from "./keys/secret.ts";
export type { Allowance, SignatureLimits } from "./policy.ts";
export { sign } from "./sign/sign.ts";
export type { Anchor, SignaturePlace, SignOptions } from "./sign/options.ts";
export type { VerifiedReference, VerifiedSignature } from "./verify/verified.ts";
export { verify, type VerifyOptions } from "./verify/verify.ts";
