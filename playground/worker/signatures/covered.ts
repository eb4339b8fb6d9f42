// Which nodes of the document went into the bytes that `verify` returned.
//
// The library gives bytes and no places, so the transforms are retraced here (XML Signature 1.1, 4.4.3). The answer
// counts only if those nodes give the very same bytes. Nothing here can make a signature valid.
import {
  type AlgorithmUri,
  canonicalize,
  type Name,
  type XmlDocument,
  type XmlElement,
  XmlError,
  type XmlNamespace,
  type XmlNode,
} from "../../../mod.ts";
import { select } from "../../../xpath/mod.ts";
import { sameBytes } from "../digests.ts";
import { decodeBase64 } from "../input/unwrap.ts";
import { elementWithId, inSubtrees, type NodeTest, wordsOf } from "../nodes.ts";

export const DSIG = "http://www.w3.org/2000/09/xmldsig#";
const ENVELOPED = `${DSIG}enveloped-signature`;
const BASE64 = `${DSIG}base64`;
const XPATH = "http://www.w3.org/TR/1999/REC-xpath-19991116";
const FILTER = "http://www.w3.org/2002/06/xmldsig-filter2";
const C14N = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
const C14N2 = "http://www.w3.org/2010/xml-c14n2";

export interface Method {
  algorithm: AlgorithmUri;
  comments: boolean;
  inclusivePrefixes?: string[];
}

export interface Covered {
  top: XmlElement | XmlDocument;
  /** For the nodes of that subtree. */
  has: NodeTest;
  /** Whether an XPath transform had a say, so that single namespace nodes may be missing. */
  isFiltered: boolean;
  /** It is undefined after the base64 transform, which reads only text. */
  method?: Method;
}

/** SignedInfo is what the signature value itself covers. It is undefined if its method leaves that unclear. */
export function coveredBySignature(signedInfo: XmlElement): Covered | undefined {
  const element = signedInfo.elements("CanonicalizationMethod", DSIG)[0];
  const method = methodOf(element);
  if (method.algorithm === C14N2 && element.elements().length > 0) return undefined;
  return { top: signedInfo, has: (node) => method.comments || node.type !== "comment", isFiltered: false, method };
}

/** Another transform, such as that of WS-Security, may take its bytes from anywhere in the document. */
export function isRetraceable(reference: XmlElement): boolean {
  return transformsOf(reference).every((transform) => {
    const algorithm = transform.getAttribute("Algorithm")!;
    return [ENVELOPED, BASE64, XPATH, FILTER].includes(algorithm) || /^http:\/\/www\.w3\.org\/.*c14n/.test(algorithm);
  });
}

function transformsOf(reference: XmlElement): XmlElement[] {
  return reference.elements("Transforms", DSIG).flatMap((list) => list.elements("Transform", DSIG));
}

/** What a URI names, before any transform. */
export function targetOf(document: XmlDocument, uri: string, idAttributes: Name[]): Covered["top"] | undefined {
  if (uri === "" || uri === "#xpointer(/)") return document;
  const id = /^#xpointer\(\s*id\s*\(\s*['"](.*)['"]/.exec(uri)?.[1] ?? /^#(.*)/.exec(uri)?.[1];
  return id === undefined
    ? undefined
    : unlessRefused(() => elementWithId(document, decodeURIComponent(id), idAttributes));
}

/** For a Reference of a SignedInfo that has been verified. Returns undefined where there is no proof. */
export function coveredByReference(
  document: XmlDocument,
  reference: XmlElement,
  top: Covered["top"],
  bytes: Uint8Array,
): Covered | undefined {
  return unlessRefused(() => retrace(document, reference, top, bytes));
}

function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof XmlError || error instanceof URIError) return undefined;
    throw error;
  }
}

function retrace(
  document: XmlDocument,
  reference: XmlElement,
  top: Covered["top"],
  bytes: Uint8Array,
): Covered | undefined {
  const transforms = transformsOf(reference);
  const exclude: XmlElement[] = [];
  const filters: NodeTest[] = [];
  let last: XmlElement | undefined;
  while ((last = transforms.shift())) {
    const algorithm = last.getAttribute("Algorithm");
    if (algorithm === ENVELOPED) exclude.push(reference.parent.parent as XmlElement);
    else if (algorithm === XPATH) filters.push(xpathTest(document, last.elements()[0]));
    else if (algorithm === FILTER) filters.push(filterTest(document, last.elements()));
    else break;
  }
  const isExcluded = inSubtrees(exclude);
  const isSelected: NodeTest = (node) => !isExcluded(node) && filters.every((filter) => filter(node));
  const isFiltered = filters.length > 0;

  if (last?.getAttribute("Algorithm") === BASE64) {
    const has: NodeTest = (node) => node.type === "text" && isSelected(node);
    const decoded = decodeBase64(select(top, ".//text()").filter(has).map((node) => node.textContent).join(""));
    return decoded && sameBytes(decoded, bytes) ? { top, has, isFiltered } : undefined;
  }

  const method: Method = last ? methodOf(last) : { algorithm: C14N, comments: false };
  // The parameters of 2.0 can leave out white space and prefixes, and are not retraced.
  if (method.algorithm === C14N2 && last!.elements().length > 0) return undefined;
  const comments = method.comments && reference.getAttribute("URI")!.startsWith("#xpointer(");
  const has: NodeTest = (node) => (comments || node.type !== "comment") && isSelected(node);
  const { algorithm, inclusivePrefixes } = method;
  const options = { algorithm, inclusivePrefixes, allowRelativeNamespaces: true };
  const part = isFiltered || (method.comments && !comments) ? { nodes: has } : { exclude };
  // A further transform works on bytes, and might leave out what has no effect today.
  const isProven = transforms.length === 0 && sameBytes(canonicalize(top, { ...options, ...part }), bytes);
  return isProven ? { top, has, isFiltered, method } : undefined;
}

function methodOf(element: XmlElement): Method {
  const algorithm = element.getAttribute("Algorithm") as AlgorithmUri;
  const prefixList = element.elements("InclusiveNamespaces").at(0)?.getAttribute("PrefixList") ?? "";
  const isPrefix = (word: string): boolean => /^(#default|[\p{L}_][\p{L}\p{N}_.-]*)$/u.test(word);
  return {
    algorithm,
    comments: algorithm.endsWith("WithComments"),
    inclusivePrefixes: algorithm.includes("xml-exc-c14n") ? wordsOf(prefixList).filter(isPrefix) : undefined,
  };
}

/** 6.6.3: a node stays if the expression is true for it. */
function xpathTest(document: XmlDocument, xpath: XmlElement): NodeTest {
  const expression = `(//. | //@* | //namespace::*)[self::node()[boolean(${xpath.textContent})]]`;
  const kept = new Set(selectAs(xpath, document, expression));
  return (node) => kept.has(node);
}

/** XPath Filter 2.0, 3.4: starting from all nodes, each expression intersects, subtracts or adds whole subtrees. */
function filterTest(document: XmlDocument, xpaths: XmlElement[]): NodeTest {
  return xpaths.reduce<NodeTest>((isKept, xpath) => {
    const isBelow = inSubtrees(selectAs(xpath, document, xpath.textContent));
    const operation = xpath.getAttribute("Filter");
    if (operation === "union") return (node) => isKept(node) || isBelow(node);
    return (node) => isKept(node) && isBelow(node) === (operation === "intersect");
  }, () => true);
}

/** Evaluates with the prefixes of an XPath element, and with its path in place of `here()`. */
function selectAs(xpath: XmlElement, document: XmlDocument, expression: string): XmlNode[] {
  let path = "";
  let element = xpath;
  for (; element.parent.type === "element"; element = element.parent) {
    path = `/*[${element.parent.elements().indexOf(element) + 1}]${path}`;
  }

  const inScope = (select(xpath, "namespace::*") as XmlNamespace[]).filter(({ prefix }) => prefix);
  const namespaces = Object.fromEntries(inScope.map(({ prefix, value }) => [prefix, value]));
  const placed = expression.replace(/("[^"]*"|'[^']*')|\bhere\s*\(\s*\)/g, (_, literal) => literal ?? `(/*${path})`);
  return select(document, placed, { namespaces });
}
