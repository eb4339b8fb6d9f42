import assert from "node:assert/strict";
import { canonicalizeToString, parse } from "../../mod.ts";
import { encode } from "../support/expect.ts";

const XML =
  `<?style x?><p:a xmlns:p="u:p" xmlns="u:d" z="1" p:z="2">one<![CDATA[ & ]]>two<!--c--><b>three</b><p:b/></p:a>`;

Deno.test("an element has its names, and its attributes in the order of the source", () => {
  const { root } = parse(XML);
  assert.deepEqual([root.name, root.prefix, root.localName, root.namespace], ["p:a", "p", "a", "u:p"]);
  assert.deepEqual(root.attributes.map(({ name, namespace, value }) => [name, namespace, value]), [["z", "", "1"], [
    "p:z",
    "u:p",
    "2",
  ]]);
  assert.deepEqual([root.getAttribute("z"), root.getAttribute("z", "u:p"), root.getAttribute("xmlns")], [
    "1",
    "2",
    undefined,
  ]);
});

Deno.test("children are in document order, and adjacent text is one node", () => {
  const document = parse(XML), { root } = document;
  assert.deepEqual(document.children.map(({ type }) => type), ["processing-instruction", "element"]);
  assert.deepEqual(root.children.map(({ type, textContent }) => `${type} ${textContent}`), [
    "text one & two",
    "comment c",
    "element three",
    "element ",
  ]);
  assert.equal(root.textContent, "one & twothree");
  assert.deepEqual([root.elements().length, root.elements("b").length, root.elements("b", "u:d").length], [2, 2, 1]);
  assert(root.parent === document && root.children.every((child) => child.parent === root));
});

Deno.test("a tree cannot be changed through its lists or its source", () => {
  const bytes = encode("<a b='1'><c/>text</a>"), document = parse(bytes);
  bytes.fill(0);
  for (const list of [document.root.children, document.root.attributes, document.root.elements()[0].attributes]) {
    assert.throws(() => (list as unknown[]).push(0), TypeError);
  }
  assert.equal(canonicalizeToString(document), '<a b="1"><c></c>text</a>');
});

Deno.test("parse accepts a relative namespace, and takes an ArrayBuffer or a view into one", () => {
  assert.equal(parse("<a xmlns='relative'/>").root.namespace, "relative");
  assert.equal(parse(encode("<a/>").buffer).root.name, "a");
  assert.equal(parse(encode("xx<b/>yy").subarray(2, 6)).root.name, "b");
});

Deno.test("the error for a DOM node points to fromDom", () => {
  for (const call of [parse, canonicalizeToString]) {
    assert.throws(() => call({ nodeType: 9 } as never), { name: "TypeError", message: /fromDom of "@canonxml/ });
    assert.throws(() => call({} as never), { name: "TypeError", message: /ArrayBuffer$/ });
  }
});

Deno.test("nodes of documents that differ are not deeply equal", () => {
  assert.notDeepEqual(parse("<a>1</a>").root, parse("<a>2</a>").root);
  assert.deepEqual(parse("<a>1</a>").root, parse("<a>1</a>").root);
});

Deno.test("JSON.stringify gives the content of a node", () => {
  const { root } = parse('<p:a xmlns:p="urn:p" b="1">t<?i v?></p:a>');
  assert.deepEqual(JSON.parse(JSON.stringify(root)), {
    type: "element",
    name: "p:a",
    namespace: "urn:p",
    attributes: [{ type: "attribute", name: "b", namespace: "", value: "1" }],
    children: [{ type: "text", value: "t" }, { type: "processing-instruction", target: "i", value: "v" }],
  });
});
