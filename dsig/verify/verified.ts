import { unlessRefused } from "../../base/error.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { XmlElement } from "../../tree/types.ts";
import type { Policy } from "../policy.ts";
import type { Reference } from "../syntax/reference.ts";
import type { TrustedKey } from "./trust.ts";

/** What one reference covers. It holds only signed content. */
export interface VerifiedReference {
  /** The URI of the reference, such as `""` or `"#id"`. It is also `""` for one that has none; see `omittedUri`. */
  readonly uri: string;
  /** The `Id` attribute of the reference. */
  readonly id?: string;
  /** The `Type` attribute of the reference. */
  readonly type?: string;
  /** Exactly the bytes whose digest was signed. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Those bytes parsed as a document of their own. It is undefined if they are not one, as with an image. */
  readonly element?: XmlElement;
}

/** A signature that one of the caller's keys made, all of whose references hold. */
export interface VerifiedSignature {
  /** What it covers, in the order of its references. */
  readonly references: VerifiedReference[];
  /** The entry of `keys`, or of the result of `findKeys`, that verified it. It is absent for `hmacKey`. */
  readonly key?: TrustedKey;
  /** The index of that entry. */
  readonly keyIndex?: number;
  /** The URI of its SignatureMethod. */
  readonly algorithm: string;
}

/**
 * The element is parsed when it is first read, and its tree is made on the digested bytes themselves. So `bytes` is a
 * copy, which is also made when it is first read.
 */
export function verifiedReference(
  { uri = "", id, type }: Reference,
  digested: Uint8Array<ArrayBuffer>,
  policy: Policy,
): VerifiedReference {
  let handedOut: Uint8Array<ArrayBuffer> | undefined;
  let parsed: { element?: XmlElement } | undefined;
  return {
    uri,
    ...id !== undefined && { id },
    ...type !== undefined && { type },
    get bytes() {
      return handedOut ??= new Uint8Array(digested);
    },
    get element() {
      return (parsed ??= { element: parseIfXml(digested, policy) }).element;
    },
  };
}

/** The tree keeps the bytes, so nothing may change them. */
export function parseIfXml(source: string | Uint8Array, policy: Policy): ElementNode | undefined {
  return unlessRefused(() => policy.parse(source, true).root);
}
