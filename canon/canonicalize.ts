import { decodeUtf8 } from "../base/utf8.ts";
import { checkSource, type XmlSource } from "../parser/options.ts";
import { TreeBuilder } from "../tree/builder.ts";
import { DocumentNode, ElementNode } from "../tree/nodes.ts";
import type { XmlDocument, XmlElement } from "../tree/types.ts";
import type { AnyAlgorithm } from "./algorithms.ts";
import type { CanonicalizeOptions } from "./options.ts";
import { canonicalParser, writeTree } from "./pipeline.ts";
import { settle } from "./rules.ts";
import { copyOf, withOutput } from "./scratch.ts";
import type { Output } from "./writing/output.ts";

/** What can be canonicalized: a document as text, bytes or a tree, or an element in the context of its ancestors. */
export type XmlInput = XmlSource | XmlDocument | XmlElement;

/**
 * Returns the canonical form of a document, or of a part of it, in UTF-8.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { canonicalize } from "@canonxml/c14n";
 *
 * const xml = `<envelope xmlns:unused="urn:x"><body Id='b'/></envelope>`;
 * const bytes = canonicalize(xml, { algorithm: "exc-c14n", include: [{ id: "b" }] });
 * assert.equal(new TextDecoder().decode(bytes), '<body Id="b"></body>');
 * const digest = await crypto.subtle.digest("SHA-256", bytes);
 * ```
 *
 * @throws {XmlError} If the input is at fault.
 * @throws {TypeError} If an option is unknown, wrong, or contradicts another.
 */
export function canonicalize(
  input: XmlInput,
  options: CanonicalizeOptions<AnyAlgorithm> = {},
): Uint8Array<ArrayBuffer> {
  return withOutput((output) => write(input, options, output), copyOf);
}

/**
 * Returns the canonical form as a string. A digest is taken of its UTF-8, which {@link canonicalize} returns.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { canonicalizeToString } from "@canonxml/c14n";
 *
 * assert.equal(canonicalizeToString("<a z='1' b='&#50;'/>"), '<a b="2" z="1"></a>');
 * ```
 */
export function canonicalizeToString(input: XmlInput, options: CanonicalizeOptions<AnyAlgorithm> = {}): string {
  return withOutput((output) => write(input, options, output), decodeUtf8);
}

function write(input: XmlInput, options: CanonicalizeOptions<AnyAlgorithm>, output: Output): void {
  const settings = settle(options);
  if (input instanceof DocumentNode || input instanceof ElementNode) return writeTree(input, settings, output);

  const source = checkSource(input, "Unless it is an XmlDocument or XmlElement, the input");
  if (!options.include) output.expect(source.length);
  if (options.nodes) writeTree(new TreeBuilder().build(source, options), settings, output);
  else canonicalParser(settings, output).parse(source);
}
