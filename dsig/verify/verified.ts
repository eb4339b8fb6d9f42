import { XmlError } from "../../base/error.ts";
import type { XmlElement } from "../../tree/types.ts";
import type { Policy } from "../policy.ts";

/** What one reference covers. It holds only signed content. */
export interface VerifiedReference {
  /** The URI of the reference, such as `""` or `"#id"`. */
  readonly uri: string;
  /** Exactly the bytes whose digest was signed. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Those bytes parsed as a document of their own. It is undefined if they are not one, as with an image. */
  readonly element?: XmlElement;
}

/** A signature that one of the caller's keys made, all of whose references hold. */
export interface VerifiedSignature {
  /** What it covers, in the order of its references. */
  readonly references: VerifiedReference[];
  /** The index in the option `keys` of the entry that verified it. It is undefined for `hmacKey`. */
  readonly keyIndex?: number;
  /** The URI of its SignatureMethod. */
  readonly algorithm: string;
}

/** The element is parsed when it is first read, from a copy that the caller cannot have changed by then. */
export function verifiedReference(uri: string, bytes: Uint8Array<ArrayBuffer>, policy: Policy): VerifiedReference {
  let unparsed: Uint8Array | undefined = bytes.slice(), element: XmlElement | undefined;
  return {
    uri,
    bytes,
    get element() {
      if (unparsed) element = parseIfXml(unparsed, policy);
      unparsed = undefined;
      return element;
    },
  };
}

function parseIfXml(bytes: Uint8Array, policy: Policy): XmlElement | undefined {
  try {
    return policy.parse(bytes).root;
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
}
