import { XmlError } from "../../base/error.ts";
import { decodeUtf8, isContinuation } from "../../base/utf8.ts";
import type { AnyAlgorithm } from "../algorithms.ts";
import { canonicalize, type XmlInput } from "../canonicalize.ts";
import type { CanonicalizeOptions } from "../options.ts";
import { pathAt } from "./canonical-path.ts";

/** Where two canonical forms first part. */
export interface Difference {
  /** The node in which they part, such as `/order/item[2]/@price`, with the prefixes of the canonical form. */
  path: string;
  /** How many bytes the canonical forms share at their start. */
  offset: number;
  /** The first canonical form around that place. */
  a: string;
  /** The second canonical form around that place. Both excerpts start at the same byte. */
  b: string;
}

const BYTES_BEFORE = 24;
const BYTES_AFTER = 40;

/**
 * Tells whether two documents are the same, which they are if their canonical forms are.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { compare } from "@canonxml/c14n";
 *
 * assert.equal(compare("<a x='1' y='2'/>", '<a y="2" x="1"></a>'), undefined);
 * assert.equal(compare("<a><b/><b x='1'/></a>", "<a><b/><b x='2'/></a>")?.path, "/a/b[2]/@x");
 * ```
 *
 * @returns Undefined if they are the same, and otherwise the first difference.
 */
export function compare(
  a: XmlInput,
  b: XmlInput,
  options: CanonicalizeOptions<AnyAlgorithm> = {},
): Difference | undefined {
  return compareCanonical(formOf(a, options, "first"), formOf(b, options, "second"));
}

function formOf(input: XmlInput, options: CanonicalizeOptions<string>, which: string): Uint8Array {
  try {
    return canonicalize(input, options);
  } catch (error) {
    throw error instanceof XmlError
      ? new XmlError(error.code, `${error.message} (in the ${which} document)`, error)
      : error;
  }
}

export function compareCanonical(a: Uint8Array, b: Uint8Array): Difference | undefined {
  const shorter = Math.min(a.length, b.length);
  let offset = 0;
  while (offset < shorter && a[offset] === b[offset]) offset++;
  if (offset === a.length && offset === b.length) return undefined;
  return { path: pathAt(a, b, offset), offset, a: excerptAt(a, offset), b: excerptAt(b, offset) };
}

function excerptAt(bytes: Uint8Array, offset: number): string {
  let start = Math.max(0, offset - BYTES_BEFORE), end = Math.min(bytes.length, offset + BYTES_AFTER);
  while (isContinuation(bytes[start])) start--;
  while (isContinuation(bytes[end])) end++;
  return decodeUtf8(bytes.subarray(start, end));
}
