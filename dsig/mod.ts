/**
 * XML Signature 1.1 on WebCrypto: `verify` and `verifyStream` return exactly what was signed, `sign` and
 * `signTemplate` make signatures, and `diagnose` says why one fails.
 *
 * @module
 */
export { XmlError, type XmlErrorCode } from "../base/error.ts";
export type { Hash } from "../keys/algorithms.ts";
export { diagnose } from "./diagnose/diagnose.ts";
export type { Finding } from "./diagnose/findings.ts";
export { DigestError } from "./errors.ts";
export { type Certificate, readCertificate } from "../keys/certificate.ts";
export { KeyError } from "../keys/errors.ts";
export type { NodeCertificate, NodeKey } from "../keys/node-keys.ts";
export type { KeyInput } from "../keys/public-keys.ts";
export type { HmacKey } from "../keys/secret.ts";
export type { ReferenceOptions } from "./options.ts";
export type { Allowance, SignatureLimits } from "./policy.ts";
export type { Anchor, NewKeyInfo, NewObject, NewReference, SignaturePlace, SignOptions } from "./sign/options.ts";
export { type PreparedSignature, type PrepareOptions, prepareSignature } from "./sign/prepare.ts";
export { sign } from "./sign/sign.ts";
export type { ExternalSigner, SignerOptions } from "./template/signer.ts";
export type { Transform } from "./sign/transforms.ts";
export type { Collect } from "./stream/collector.ts";
export type { ByteStream } from "./stream/slices.ts";
export {
  type StreamSource,
  type VerifiedStream,
  verifyStream,
  type VerifyStreamOptions,
} from "./stream/verify-stream.ts";
export { signTemplate, type TemplateOptions } from "./template/sign-template.ts";
export type { KeyHint, VerifyOptions } from "./verify/options.ts";
export type { TrustedKey } from "./verify/trust.ts";
export type { VerifiedReference, VerifiedSignature } from "./verify/verified.ts";
export { verify } from "./verify/verify.ts";
export { warmUp } from "./warm-up/warm-up.ts";
