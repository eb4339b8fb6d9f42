import { checkOptions } from "../base/arguments.ts";
import { checkSource, PARSE_RULES, type ParseOptions, type XmlSource } from "../parser/options.ts";
import { TreeBuilder } from "./builder.ts";
import type { XmlDocument } from "./types.ts";

/**
 * Parses a document into a read-only tree.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parse } from "@canonxml/c14n";
 *
 * const { root } = parse('<order id="7"><item>Tea &amp; cake</item></order>');
 * assert.equal(root.getAttribute("id"), "7");
 * assert.equal(root.elements("item")[0].textContent, "Tea & cake");
 * ```
 *
 * @throws {XmlError} If the document is not well-formed, or passes a limit.
 */
export function parse(source: XmlSource, options: ParseOptions = {}): XmlDocument {
  checkOptions(options, PARSE_RULES);
  return new TreeBuilder().build(checkSource(source), options);
}
