import assert from "node:assert/strict";
import { canonicalize, canonicalizeToString, parse, type XmlNode } from "../../mod.ts";
import { select } from "../../xpath/mod.ts";
import { expectError, expectFailure, expectForm } from "../support/expect.ts";

const CONTEXT = `<a xmlns="u:d" xmlns:p="u:p" xml:lang="en" xml:id="a" xml:base="/x/y/" xml:other="o">` +
  `<m xml:base="../z/" xml:space="preserve"><b Id="b" xml:base="f"><c/></b></m></a>`;

Deno.test("each method gives a subtree its own share of the context", async () => {
  const forms = {
    "c14n":
      `<b xmlns="u:d" xmlns:p="u:p" Id="b" xml:base="f" xml:id="a" xml:lang="en" xml:other="o" xml:space="preserve"><c></c></b>`,
    "c14n11": `<b xmlns="u:d" xmlns:p="u:p" Id="b" xml:base="/x/z/f" xml:lang="en" xml:space="preserve"><c></c></b>`,
    "exc-c14n": `<b xmlns="u:d" Id="b" xml:base="f"><c></c></b>`,
    "c14n2": `<b xmlns="u:d" Id="b" xml:base="f"><c></c></b>`,
  };
  const document = parse(CONTEXT), element = document.root.elements()[0].elements()[0];
  for (const algorithm of ["c14n", "c14n11", "exc-c14n", "c14n2"] as const) {
    await expectForm(CONTEXT, forms[algorithm], { algorithm, include: [{ id: "b" }] });
    assert.equal(canonicalizeToString(element, { algorithm }), forms[algorithm]);
    assert.equal(canonicalizeToString(document, { algorithm, include: [element] }), forms[algorithm]);
  }
});

Deno.test("subtrees come in document order, once each, and never below an exclusion", async () => {
  await expectForm("<?p?><r><a>1<b>2</b><x><b>3</b></x></a><b>4</b></r>", "<a>1<b>2</b></a><b>4</b>", {
    include: [{ localName: "b" }, { localName: "a", namespace: "" }],
    exclude: [{ localName: "x" }, { id: "absent" }],
  });
});

Deno.test("an excluded attribute no longer uses its prefix", async () => {
  const xml = '<a xmlns:p="u:p" b="1" p:b="2" xml:lang="en"/>';
  await expectForm(xml, '<a b="1" xml:lang="en"></a>', {
    algorithm: "exc-c14n",
    exclude: [{ attribute: { localName: "b", namespace: "u:p" } }],
  });
  await expectForm(xml, '<a xml:lang="en"></a>', {
    algorithm: "c14n2",
    exclude: ["b", "lang"].map((localName) => ({ attribute: { localName } })),
  });
  const document = parse(xml);
  assert.equal(
    canonicalizeToString(document, { exclude: [document.root.attributes[0]] }),
    '<a xmlns:p="u:p" xml:lang="en" p:b="2"></a>',
  );
});

Deno.test("every customary ID attribute is found, and no other", async () => {
  const wsu = 'xmlns:w="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd"';
  const inDocument = (name: string) =>
    `<!DOCTYPE r [<!ATTLIST a key ID #IMPLIED>]><r ${wsu} xmlns:o="u:o"><a ${name}="x">1</a></r>`;
  for (const name of ["Id", "ID", "id", "xml:id", "w:Id", "AssertionID", "ResponseID", "RequestID", "key"]) {
    assert.match(canonicalizeToString(inDocument(name), { include: [{ id: "x" }] }), /^<a .*>1<\/a>$/);
  }
  for (const name of ["o:Id", "name"]) {
    await expectError(inDocument(name), "selection", /No element has the ID "x"/, { include: [{ id: "x" }] });
  }
});

Deno.test("a selection that is empty or ambiguous is an error", async () => {
  const xml = "<r><a Id='x'><b ID='x'/></a><c Id='y' id='y'/></r>";
  await expectError(xml, "selection", /"x" is ambiguous/, { include: [{ id: "x" }] });
  await expectError(xml, "selection", /"x" is ambiguous/, { exclude: [{ id: "x" }] });
  await expectError(xml, "selection", /No element is named "{u:n}a"/, {
    include: [{ id: "y" }, { localName: "a", namespace: "u:n" }],
  });
  await expectError(xml, "selection", /nothing is left/, {
    include: [{ localName: "b" }],
    exclude: [{ localName: "a" }],
  });
  await expectError(xml, "selection", /empty/, { include: [] });
});

Deno.test("excluding the root leaves what stands around it", async () => {
  const exclude = [{ localName: "r" }];
  await expectForm("<?p?><r/><!--c-->", "<?p?>\n", { exclude });
  await expectForm("<r><?p?></r><!--c-->", "\n<!--c-->", { exclude, comments: true });
});

Deno.test("excluding the root is an error if nothing is left", async () => {
  for (const xml of ["<r Id='x'><a/></r>", "<r Id='x'><?p?></r><!--c-->"]) {
    await expectError(xml, "selection", /nothing is left/, { exclude: [{ localName: "r" }] });
    await expectError(xml, "selection", /nothing is left/, { exclude: [{ id: "x" }] });

    const document = parse(xml);
    for (const input of [document, document.root]) {
      await expectFailure(() => canonicalize(input, { exclude: [document.root] }), "selection", /nothing is left/);
    }
  }
});

Deno.test("a node of another document is an error", async () => {
  const { root } = parse("<a/>");
  for (const options of [{ include: [root] }, { exclude: [root] }, { nodes: [root] }]) {
    for (const input of ["<a/>", parse("<a/>")]) {
      await expectFailure(() => canonicalize(input, options), "selection", /another document/);
    }
  }
});

Deno.test("a node-set writes each node by itself", () => {
  const document = parse(`<?p?><a xmlns="u:d" xmlns:p="u:p" xml:lang="en"><b p:c="1">text<d/></b></a>`);
  const cases = [
    ["//@p:c | //text()", ' p:c="1"text', ' p:c="1"text'],
    ["/*/namespace::p | /processing-instruction()", '<?p?>\n xmlns:p="u:p"', "<?p?>\n"],
    [
      "/* | /*/namespace::* | //d:d",
      '<a xmlns="u:d" xmlns:p="u:p"><d xmlns="" xml:lang="en"></d></a>',
      '<a xmlns="u:d"><d xmlns=""></d></a>',
    ],
    [
      "//d:b | //d:b/@* | //namespace::*[../self::d:b]",
      '<b xmlns="u:d" xmlns:p="u:p" xml:lang="en" p:c="1"></b>',
      '<b xmlns="u:d" xmlns:p="u:p" p:c="1"></b>',
    ],
    ["//absent", "", ""],
  ];
  for (const [expression, inclusive, exclusive] of cases) {
    const listed = select(document, expression, { namespaces: { p: "u:p", d: "u:d" } });
    for (const nodes of [listed, (node: XmlNode) => listed.includes(node)]) {
      assert.equal(canonicalizeToString(document, { nodes }), inclusive);
      assert.equal(canonicalizeToString(document, { nodes, algorithm: "exc-c14n" }), exclusive);
    }
  }
});

Deno.test("a line feed faces the root, also where that is left out (C14N 1.0, 2.3)", () => {
  const nodes = (node: XmlNode) => node.type !== "element";
  assert.equal(canonicalizeToString("<?p?><a/><?q?><!--c-->", { nodes, comments: true }), "<?p?>\n\n<?q?>\n<!--c-->");
});

Deno.test("a predicate works on a source too, and with many namespaces in scope", () => {
  const declarations = Array.from({ length: 40 }, (_, i) => ` xmlns:p${i + 10}="u:${i}"`).join("");
  const xml = `<a${declarations}>${"<b></b>".repeat(10_000)}</a>`;
  assert.equal(canonicalizeToString(xml, { nodes: () => true }), xml);
});

Deno.test("idAttributes makes further attributes IDs", async () => {
  const xml = '<a xmlns:p="urn:p"><b ref="1"/><c p:ref="2"/><d Id="2"/></a>', idAttributes = [{ localName: "ref" }];
  await expectForm(xml, '<b ref="1"></b>', { algorithm: "exc-c14n", include: [{ id: "1" }], idAttributes });
  await expectError(xml, "selection", /No element has the ID/, { include: [{ id: "1" }] });
  await expectError(xml, "selection", /ambiguous/, { include: [{ id: "2" }], idAttributes });
  await expectForm(xml, '<d Id="2"></d>', {
    algorithm: "exc-c14n",
    include: [{ id: "2" }],
    idAttributes: [{ localName: "ref", namespace: "" }],
  });
});
