import assert from "node:assert/strict";
import { DOMParser } from "@xmldom/xmldom";
import fc from "fast-check";
import { JSDOM } from "jsdom";
import { DOMParser as OlderParser } from "xmldom-0.8";
import { fromDom } from "../../dom/mod.ts";
import { canonicalizeToString, parse, type XmlElement } from "../../mod.ts";
import { expectFailure } from "../support/expect.ts";
import { htmlProblemsOf } from "./html-cases.ts";
import { problemsOf } from "./cases.ts";
import { documents, type Sketch, sketches } from "./generators.ts";

const PARSERS = {
  "xmldom 0.8": new OlderParser(),
  "xmldom 0.9": new DOMParser(),
  "jsdom": new (new JSDOM().window.DOMParser)(),
};
const RUNS = { seed: 1, numRuns: 200 };

const descendants = (element: XmlElement): XmlElement[] => [element, ...element.elements().flatMap(descendants)];
const emptyDocument = (parser = PARSERS["xmldom 0.8"]) => parser.parseFromString("<r/>", "text/xml");

function build(document, { namespace, name, attributes, children }: Sketch) {
  const element = document.createElementNS(namespace || null, name);
  for (const { namespace, name, value } of attributes) element.setAttributeNS(namespace || null, name, value);
  for (const child of children) {
    element.appendChild(typeof child === "string" ? document.createTextNode(child) : build(document, child));
  }
  return element;
}

/** All of an element but the prefixes of its attributes, which may have to change. */
function meaning(name: string, namespace: string, attributes: string[][], text: string) {
  return { name, namespace, attributes: attributes.sort(), text };
}

for (const [name, parser] of Object.entries(PARSERS)) {
  Deno.test(`${name}: parsed and hand-built nodes`, () => assert.deepEqual(problemsOf(parser), []));

  Deno.test(`${name}: each node of a parsed document has the forms that our parser gives it`, () => {
    const property = fc.property(documents, (xml) => {
      const dom = parser.parseFromString(xml, "text/xml");
      const tree = parse(xml);
      const ours = [tree, ...descendants(tree.root)];

      [dom, ...Array.from(dom.getElementsByTagName("*"))].forEach((node, index) => {
        for (const algorithm of ["c14n", "c14n11", "exc-c14n"] as const) {
          const options = { algorithm, comments: true };
          assert.equal(canonicalizeToString(fromDom(node), options), canonicalizeToString(ours[index], options));
        }
      });
    });
    fc.assert(property, RUNS);
  });

  Deno.test(`${name}: each name of a hand-built element stays in its namespace`, () => {
    const property = fc.property(sketches, (sketch) => {
      const top = build(emptyDocument(parser), sketch);
      const copies = descendants(fromDom(top)).map(({ name, namespace, attributes, textContent }) =>
        meaning(name, namespace, attributes.map((one) => [one.namespace, one.localName, one.value]), textContent)
      );
      const originals = [top, ...Array.from(top.getElementsByTagName("*"))].map((element) => {
        const attributes = Array.from(element.attributes, (one) => [one.namespaceURI ?? "", one.localName, one.value]);
        return meaning(element.tagName, element.namespaceURI ?? "", attributes, element.textContent);
      });
      assert.deepEqual(copies, originals);
    });
    fc.assert(property, RUNS);
  });
}

Deno.test("jsdom: templates, parser errors and named elements", () => {
  assert.deepEqual(htmlProblemsOf(PARSERS.jsdom), []);
});

Deno.test("a name cannot bring markup in", async () => {
  const document = emptyDocument();
  const attributed = document.createElement("a");
  attributed.setAttribute('b="1" c', "2");
  const instructed = document.createElement("a");
  instructed.appendChild(document.createProcessingInstruction("p?><b/><?p", ""));

  for (const element of [document.createElement("a b='1'"), document.createElement(":a"), attributed]) {
    await expectFailure(() => fromDom(element), "syntax", /no qualified name/);
  }
  await expectFailure(() => fromDom(instructed), "syntax", /target/);
});

Deno.test("text beside the root and an entity reference are refused", async () => {
  const document = emptyDocument();
  document.documentElement.appendChild(document.createEntityReference("e"));
  await expectFailure(() => fromDom(document), "syntax", /nodeType 5/);
  await expectFailure(() => fromDom(new OlderParser().parseFromString("<r/>x", "text/xml")), "syntax", /root/);
});

Deno.test("the limits hold, and depth needs no stack", async () => {
  const document = emptyDocument();
  let deepest = document.documentElement;
  for (let depth = 0; depth < 50_000; depth++) deepest = deepest.appendChild(document.createElement("a"));

  await expectFailure(() => fromDom(deepest), "limit", /limits\.depth/);
  assert.equal(canonicalizeToString(fromDom(deepest, { limits: { depth: Infinity } })), "<a></a>");

  const wide = document.createElement("r");
  const namespace = `u:${"x".repeat(100_000)}`;
  for (let i = 0; i < 200; i++) wide.appendChild(document.createElementNS(namespace, "a"));
  await expectFailure(() => fromDom(wide), "limit", /declarations that the DOM lacks/);
});

Deno.test("what is no Document or Element is a TypeError", () => {
  for (const node of ["<a/>", null, parse("<a/>"), emptyDocument().createTextNode("a")]) {
    assert.throws(() => fromDom(node), { name: "TypeError", message: /a Document or an Element/ });
  }
  assert.throws(() => fromDom(emptyDocument(), { limit: {} }), { name: "TypeError", message: /Unknown option/ });
});

Deno.test("nothing is lost or made up for a node that lacks a part", async () => {
  const document = emptyDocument();
  const root = document.documentElement;
  root.setAttributeNode(document.createAttribute("k"));
  assert.equal(canonicalizeToString(fromDom(root)), '<r k=""></r>');

  const bare = { nodeType: 1, nodeName: "a", attributes: [], parentNode: null };
  assert.throws(() => fromDom({ ...bare, childNodes: [{ nodeType: 3, data: "t" }] }), /has no firstChild/);
  assert.throws(() => fromDom({ ...bare, firstChild: { nodeType: 3, nodeValue: "t" } }), /has no data/);

  root.setAttributeNS("urn:3", "k3", "1");
  root.appendChild(document.createElement("ns1:b"));
  await expectFailure(() => fromDom(root), "namespace", /"ns1"/);
});
