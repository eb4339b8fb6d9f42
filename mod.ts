/**
 * Canonical XML 1.0, 1.1, Exclusive and 2.0, for whole documents, their parts and streams.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { canonicalizeToString } from "@canonxml/c14n";
 *
 * const xml = `<?xml version="1.0"?>\n<order  total='9' id="7"><paid/></order>`;
 * assert.equal(canonicalizeToString(xml), '<order id="7" total="9"><paid></paid></order>');
 * ```
 *
 * @module
 */
export type { AlgorithmName, AlgorithmUri, AnyAlgorithm } from "./canon/algorithms.ts";
export { canonicalize, canonicalizeToString, type XmlInput } from "./canon/canonicalize.ts";
export { compare, type Difference } from "./canon/compare/compare.ts";
export type { CanonicalizeOptions, Name, QNameAware, Selector } from "./canon/options.ts";
export { CanonicalizeStream } from "./canon/stream.ts";
export { XmlError, type XmlErrorCode } from "./base/error.ts";
export type { Limits } from "./base/limits.ts";
export type { ExternalEntity, ParseOptions, XmlSource } from "./parser/options.ts";
export { parse } from "./tree/parse.ts";
export type * from "./tree/types.ts";
