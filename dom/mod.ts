/**
 * `fromDom` turns a node of any W3C DOM, such as a browser's, xmldom's or jsdom's, into this library's tree.
 *
 * @module
 */
export { XmlError, type XmlErrorCode } from "../base/error.ts";
export { fromDom, type FromDomOptions } from "./from-dom.ts";
export type { DomDocument, DomElement, DomNode } from "./nodes.ts";
