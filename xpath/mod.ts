/**
 * XPath 1.0 over the tree that `parse` returns, for choosing the node-set that is canonicalized.
 *
 * @module
 */
export type { XPathLimits } from "./limits.ts";
export { evaluate, select, type XPathOptions } from "./query.ts";
