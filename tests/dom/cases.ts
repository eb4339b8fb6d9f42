// Cases for any DOM. They use nothing but the web platform, so that a browser can run them too.
import { fromDom } from "../../dom/mod.ts";
import { canonicalizeToString, XmlError } from "../../mod.ts";

const XMLNS = "http://www.w3.org/2000/xmlns/";
const XML = "http://www.w3.org/XML/1998/namespace";
const INHERITING = `<r xmlns="u:d" xmlns:p="u:p" xml:lang="en">x<a/><!--c--><a><b t="p:x">&#13;</b></a></r>`;

// deno-lint-ignore no-explicit-any
type Node = any;
/** The expected outcome is the form of C14N 1.0 with comments, or the code and message of an XmlError. */
type Case = [name: string, xml: string, change: (document: Node, root: Node) => Node, expected: string | RegExp];

function withData(node: Node, data: string) {
  node.data = data;
  return node;
}

const whole = (document: Node) => document;
const appending = (make: (document: Node) => Node) => (document: Node, root: Node) => {
  root.appendChild(make(document));
  return document;
};
const setting = (...attributes: [string | null, string, string][]) => (_: Node, root: Node) => {
  const element = root.firstChild ?? root;
  for (const [namespace, name, value] of attributes) {
    if (namespace) element.setAttributeNS(namespace, name, value);
    else element.setAttribute(name, value);
  }
  return element;
};

const TEMPLATES =
  `<r xmlns="http://www.w3.org/1999/xhtml"><template>1<template><a></a></template>2</template><b></b></r>`;

const CASES: Case[] = [
  ["the content of a template", TEMPLATES, whole, TEMPLATES],
  ["a parsererror of the document's own", "<parsererror/>", whole, "<parsererror></parsererror>"],
  [
    "what stands around the root",
    `<?xml version="1.0"?>\n<!DOCTYPE r>\n<?p d?>\n<r/>\n<!--c-->\n`,
    whole,
    "<?p d?>\n<r></r>\n<!--c-->",
  ],
  [
    "references and CDATA",
    `<r a="&#9;&#10;&#13;&quot;&lt;">&#13;&amp;<![CDATA[<]]]]><![CDATA[>]]>😀</r>`,
    whole,
    `<r a="&#x9;&#xA;&#xD;&quot;&lt;">&#xD;&amp;&lt;]]&gt;😀</r>`,
  ],
  [
    "an element keeps what it inherits",
    INHERITING,
    (document) => document.getElementsByTagName("b")[0],
    `<b xmlns="u:d" xmlns:p="u:p" t="p:x" xml:lang="en">&#xD;</b>`,
  ],
  [
    "an element that was taken out keeps only its own namespace",
    INHERITING,
    (_, root) => root.removeChild(root.lastChild),
    `<a xmlns="u:d"><b t="p:x">&#xD;</b></a>`,
  ],
  [
    "an element in a fragment",
    "<r/>",
    (document) => {
      const fragment = document.createDocumentFragment();
      return ["a", "b", "c"].map((name) => fragment.appendChild(document.createElement(name)))[1];
    },
    "<b></b>",
  ],
  [
    "text stays text",
    "<r/>",
    appending((document) => document.createTextNode("</r>&lt;]]>\r\n")),
    "<r>&lt;/r&gt;&amp;lt;]]&gt;&#xD;\n</r>",
  ],
  ["a value stays a value", "<r/>", setting([null, "a", `" b="\n`]), `<r a="&quot; b=&quot;&#xA;"></r>`],
  [
    "a prefix that is not declared",
    "<r/>",
    appending((document) => document.createElementNS("u:p", "p:a")),
    `<r><p:a xmlns:p="u:p"></p:a></r>`,
  ],
  [
    "no namespace under a default one",
    `<r xmlns="u:d"/>`,
    appending((document) => document.createElementNS(null, "a")),
    `<r xmlns="u:d"><a xmlns=""></a></r>`,
  ],
  ["an attribute's prefix", "<r/>", setting(["u:p", "p:a", "1"]), `<r xmlns:p="u:p" p:a="1"></r>`],
  [
    "attributes in a namespace, without a prefix",
    `<r xmlns="u:d" xmlns:p="u:p"/>`,
    setting(["u:p", "a", "1"], ["u:d", "b", "2"], [XML, "lang", "en"]),
    `<r xmlns="u:d" xmlns:ns1="u:d" xmlns:p="u:p" xml:lang="en" ns1:b="2" p:a="1"></r>`,
  ],
  [
    "one prefix for two namespaces",
    `<r xmlns:p="u:p" xmlns:ns1="u:n"><p:a/></r>`,
    setting(["u:q", "p:b", "1"]),
    `<p:a xmlns:ns1="u:n" xmlns:ns2="u:q" xmlns:p="u:p" ns2:b="1"></p:a>`,
  ],
  [
    "setAttribute with prefixes",
    "<r/>",
    setting([null, "p:a", "1"], [null, "xmlns:p", "u:p"], [null, "xml:lang", "en"]),
    `<r xmlns:p="u:p" xml:lang="en" p:a="1"></r>`,
  ],
  [
    "createElement with xmlns by setAttribute",
    "<r/>",
    (document) => {
      const element = document.createElement("a");
      element.setAttribute("xmlns", "u:d");
      element.appendChild(document.createElement("b"));
      return element;
    },
    `<a xmlns="u:d"><b></b></a>`,
  ],
  ["a contradicting declaration", `<p:r xmlns:p="u:p"/>`, setting([XMLNS, "xmlns:p", "u:q"]), /^namespace.*own xmlns/],
  ["a prefix without a namespace", "<r/>", setting([null, "p:a", "1"]), /^namespace.*"p"/],
  ["a control character", "<r/>", setting([null, "a", "\0"]), /^syntax.*U\+0000/],
  ["half a pair", "<r/>", appending((document) => document.createTextNode("\uD800")), /surrogate|U\+D800/],
  ...["--><a/><!--", "a-", "\r"].map((data): Case => [
    `the comment ${JSON.stringify(data)}`,
    "<r/>",
    appending((document) => withData(document.createComment(""), data)),
    /^syntax.*comment/,
  ]),
  ...["?><a/><?p", " a", "a\r"].map((data): Case => [
    `the instruction ${JSON.stringify(data)}`,
    "<r/>",
    appending((document) => withData(document.createProcessingInstruction("p", ""), data)),
    /^syntax.*instruction/,
  ]),
  ["no root", "<r/>", (document, root) => root.parentNode.removeChild(root) && document, /^syntax/],
];

export function outcomeOf(node: Node) {
  try {
    return canonicalizeToString(fromDom(node), { comments: true });
  } catch (error) {
    if (!(error instanceof XmlError) || error.line !== undefined) throw error;
    return `${error.code}: ${error.message}`;
  }
}

/** What goes wrong with the DOM of this parser. */
export function problemsOf(parser: { parseFromString(xml: string, type: "text/xml"): Node }): string[] {
  return CASES.flatMap(([name, xml, change, expected]) => {
    const document = parser.parseFromString(xml, "text/xml");
    const outcome = outcomeOf(change(document, document.documentElement));
    return (typeof expected === "string" ? outcome === expected : expected.test(outcome)) ? [] : `${name}: ${outcome}`;
  });
}
