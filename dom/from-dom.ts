import { checkOptions, isObject, OBJECT } from "../base/arguments.ts";
import { XmlError } from "../base/error.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "../base/limits.ts";
import { parse } from "../tree/parse.ts";
import type { XmlDocument, XmlElement } from "../tree/types.ts";
import { member } from "./members.ts";
import {
  DOCUMENT,
  type DomDocument,
  type DomElement,
  type DomNode,
  ELEMENT,
  hasType,
  type SourceNode,
} from "./nodes.ts";
import { Serializer } from "./serializer.ts";

/** How a DOM is read. */
export interface FromDomOptions {
  /** Overrides of the default limits. */
  limits?: Partial<Limits>;
}

/**
 * Copies a Document of any W3C DOM into a read-only tree. Namespace declarations that a hand-built DOM lacks are added.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { canonicalizeToString } from "@canonxml/c14n";
 * import { fromDom } from "@canonxml/c14n/dom";
 * import { DOMParser } from "@xmldom/xmldom";
 *
 * const dom = new DOMParser().parseFromString('<a xml:lang="en"><b/></a>', "text/xml");
 * assert.equal(canonicalizeToString(fromDom(dom)), '<a xml:lang="en"><b></b></a>');
 * assert.equal(canonicalizeToString(fromDom(dom.getElementsByTagName("b")[0])), '<b xml:lang="en"></b>');
 * ```
 *
 * @throws {XmlError} If XML cannot hold what the DOM has, it reports a `parsererror`, or it passes a limit.
 */
export function fromDom(node: DomDocument, options?: FromDomOptions): XmlDocument;
/** Copies the whole tree in which an Element stands, and returns that element's copy, within its ancestors. */
export function fromDom(node: DomElement, options?: FromDomOptions): XmlElement;
/** Takes a node whose type does not tell its kind. It must be a Document or an Element. */
export function fromDom(node: DomNode, options?: FromDomOptions): XmlDocument | XmlElement;
export function fromDom(node: DomNode, options: FromDomOptions = {}): XmlDocument | XmlElement {
  checkOptions(options, { limits: OBJECT });
  const limits = withDefaults(DEFAULT_LIMITS, options.limits);
  const { top, path } = locate(checkNode(node));

  const document = parseSerialized(new Serializer(limits).serialize(top), limits);
  if (hasType(node, DOCUMENT)) return document;
  return path.reduceRight((parent, index) => parent.elements()[index], document.root);
}

function checkNode(node: DomNode): SourceNode {
  if (isObject(node) && (hasType(node, DOCUMENT) || hasType(node, ELEMENT))) return node as DomNode as SourceNode;
  throw new TypeError("fromDom takes a Document or an Element of a DOM; for text or bytes, use parse");
}

/** The top of the node's tree, and the way up to its root: each element's index among its sibling elements. */
function locate(node: SourceNode): { top: SourceNode; path: number[] } {
  const path: number[] = [];
  let parent = member(node, "parentNode");

  while (parent && hasType(parent, ELEMENT)) {
    path.push(countElementsBefore(node));
    node = parent;
    parent = member(node, "parentNode");
  }
  return { top: parent && hasType(parent, DOCUMENT) ? parent : node, path };
}

function countElementsBefore(node: SourceNode): number {
  let count = 0;
  for (let sibling = member(node, "previousSibling"); sibling; sibling = member(sibling, "previousSibling")) {
    if (hasType(sibling, ELEMENT)) count++;
  }
  return count;
}

/** The caller never sees this text, so a line and column in it would mislead. */
function parseSerialized(xml: string, limits: Limits): XmlDocument {
  try {
    return parse(xml, { limits });
  } catch (error) {
    throw error instanceof XmlError ? new XmlError(error.code, error.message) : error;
  }
}
