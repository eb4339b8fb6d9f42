import { FUNCTION, isBytes, isObject, isString, OBJECT, oneOf, type Rules, STRING, viewOf } from "../base/arguments.ts";
import type { Limits } from "../base/limits.ts";

/** A document as text, or as bytes in any supported encoding. */
export type XmlSource = string | Uint8Array | ArrayBuffer;

/** An external DTD or entity that a document refers to. */
export interface ExternalEntity {
  /** The system identifier, resolved against the URI of the entity that declares it. */
  uri: string;
  /** The system identifier as it is written. */
  systemId: string;
  /** The public identifier, if there is one. */
  publicId?: string;
}

/** How a document is read. */
export interface ParseOptions {
  /** The encoding of the bytes, such as an HTTP charset. It outranks the XML declaration, not a byte order mark. */
  encoding?: string;
  /** Whether a document may have a DOCTYPE. The default is `"allow"`. */
  doctype?: "allow" | "reject";
  /** The document's own URI, against which system identifiers are resolved. */
  baseUri?: string;
  /**
   * Supplies an external DTD or entity; nothing is read in any other way. If it returns undefined, a DTD is skipped
   * and a reference to a general entity is an error.
   */
  resolveEntity?(entity: ExternalEntity): XmlSource | undefined;
  /** Overrides of the default limits. */
  limits?: Partial<Limits>;
}

export const PARSE_RULES: Rules<ParseOptions> = {
  encoding: STRING,
  doctype: /* @__PURE__ */ oneOf(["allow", "reject"]),
  baseUri: STRING,
  resolveEntity: FUNCTION,
  limits: OBJECT,
};

export const DOCTYPE_REJECTED = 'The document has a DOCTYPE, which the option doctype: "reject" forbids';

export function checkSource(source: unknown, what = "The document"): string | Uint8Array {
  if (isString(source)) return source;
  if (isBytes(source)) return viewOf(source);

  const isDom = isObject(source) && typeof source.nodeType === "number";
  const remedy = isDom ? '; for a DOM node, see fromDom of "@canonxml/c14n/dom"' : "";
  throw new TypeError(`${what} must be a string, a Uint8Array or an ArrayBuffer${remedy}`);
}
