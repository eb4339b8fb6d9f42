// A W3C DOM, known by its shape.
import { isNcName } from "../base/characters.ts";
import { quote, XmlError } from "../base/error.ts";
import { member } from "./members.ts";

/** A node of any W3C DOM. */
export interface DomNode {
  /** 1 for an Element, 9 for a Document. */
  readonly nodeType: number;
}

/** A Document of any W3C DOM. */
export interface DomDocument extends DomNode {
  /** The root element. */
  readonly documentElement: unknown;
}

/** An Element of any W3C DOM. */
export interface DomElement extends DomNode {
  /** The name, with its prefix. */
  readonly tagName: string;
}

/** Implementations differ in whether a part that is absent is null, undefined or "". */
export interface Named {
  readonly nodeName: string;
  readonly prefix?: string | null;
  readonly localName?: string | null;
  readonly namespaceURI?: string | null;
}

export interface SourceAttribute extends Named {
  readonly value: string;
}

/** All that is read of a node. Each kind has its own part of it. Of a form or a Document, read by `member`. */
export interface SourceNode extends DomNode, Named {
  readonly parentNode: SourceNode | null;
  readonly firstChild: SourceNode | null;
  readonly previousSibling: SourceNode | null;
  readonly nextSibling: SourceNode | null;
  readonly attributes: ArrayLike<SourceAttribute>;
  readonly target: string;
  readonly data: string;
  readonly textContent?: string | null;
  readonly content?: SourceNode;
}

export const ELEMENT = 1;
export const TEXT = 3;
export const CDATA_SECTION = 4;
export const PROCESSING_INSTRUCTION = 7;
export const COMMENT = 8;
export const DOCUMENT = 9;
export const DOCUMENT_TYPE = 10;

export function hasType(node: DomNode, nodeType: number): boolean {
  return member(node, "nodeType") === nodeType;
}

export interface Name {
  readonly text: string;
  readonly prefix: string;
  readonly localName: string;
  readonly namespace: string;
}

/** `createElement` and `setAttribute` leave a prefix inside the local name, and some DOMs check no name at all. */
export function nameOf(node: Named): Name {
  const ownPrefix = member(node, "prefix");
  const ownName = member(node, "localName");
  const text = ownPrefix ? `${ownPrefix}:${ownName}` : ownName ?? member(node, "nodeName");

  const colon = text.indexOf(":");
  const prefix = text.slice(0, Math.max(colon, 0));
  const localName = text.slice(colon + 1);

  if (!isNcName(localName) || (colon >= 0 && !isNcName(prefix))) {
    throw new XmlError("syntax", `The DOM has the name ${quote(text)}, which is no qualified name of XML`);
  }
  return { text, prefix, localName, namespace: member(node, "namespaceURI") ?? "" };
}
