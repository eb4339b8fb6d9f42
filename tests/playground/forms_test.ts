import assert from "node:assert/strict";
import fc from "fast-check";
import { match } from "../../playground/worker/text/match.ts";
import { bracketed, report, rowsOf } from "./reports.ts";

async function changes(mode, inputs, settings = {}) {
  const [first, second] = (await report(mode, inputs, settings)).sheets[0].columns;
  return [bracketed(first, "removed"), bracketed(second, "added")];
}

Deno.test("each change of canonicalization is marked, and no more", async () => {
  const xml = `<?xml version="1.0"?><a b='1' xmlns="">\r\n<!-- x --><c/>&#65; <![CDATA[<]]></a >`;
  assert.deepEqual(await changes("canonicalize", [xml]), [
    `«<?xml version="1.0"?>»<a b=«'»1«' xmlns=""»>«\r»\n«<!-- x -->»<c«/»>«&#65;» «<![CDATA[<]]>»</a« »>`,
    `<a b=«"»1«"»>\n<c>«</c>A» «&lt;»</a>`,
  ]);
});

Deno.test("a part is shown at its own place, and not at a copy of it", async () => {
  const xml = '<r xmlns:p="u:p"><a ref="x"><p:b/>1</a><a Id="x"><p:b/>1</a></r>';
  const parts = [
    [{ part: "id", selector: "x" }, '«<r xmlns:p="u:p"><a ref="x"><p:b/>1</a>»<a Id="x"><p:b/>1</a>«</r>»'],
    [
      { part: "name", selector: "a", exclude: "p:b #x" },
      '«<r xmlns:p="u:p">»<a ref="x">«<p:b/>»1</a>«<a Id="x"><p:b/>1</a></r>»',
    ],
    [
      { part: "subtrees", selector: "//a[2]/p:b" },
      '«<r xmlns:p="u:p"><a ref="x"><p:b/>1</a><a Id="x">»<p:b/>«1</a></r>»',
    ],
    [
      { part: "nodes", selector: "//a[2]/text()" },
      '«<r xmlns:p="u:p"><a ref="x"><p:b/>1</a><a Id="x"><p:b/>»1«</a></r>»',
    ],
  ];
  for (const [settings, expected] of parts) {
    assert.equal(bracketed((await report("canonicalize", [xml], settings)).sheets[0].columns[0], "outside"), expected);
  }
});

Deno.test("each option reaches the library", async () => {
  const xml = '<r xmlns:p="u:p" xmlns:q="u:q" xml:id="r"><p:a key="k" t="q:x"> q:y <!--c--></p:a></r>';
  const content = 'key="k" t="q:x"> q:y </p:a>';
  const cases = [
    [{}, '<p:a xmlns:p="u:p" xmlns:q="u:q" key="k" t="q:x" xml:id="r"> q:y </p:a>'],
    [{ algorithm: "c14n11", exclude: "@t" }, '<p:a xmlns:p="u:p" xmlns:q="u:q" key="k"> q:y </p:a>'],
    [{ algorithm: "exc-c14n", comments: true }, '<p:a xmlns:p="u:p" key="k" t="q:x"> q:y <!--c--></p:a>'],
    [{ algorithm: "exc-c14n", inclusivePrefixes: "q" }, `<p:a xmlns:p="u:p" xmlns:q="u:q" ${content}`],
    [{ algorithm: "c14n2", trimText: true, prefixRewrite: true }, '<n0:a xmlns:n0="u:p" key="k" t="q:x">q:y</n0:a>'],
    [{ algorithm: "c14n2", qnames: "p:a@t" }, `<p:a xmlns:p="u:p" xmlns:q="u:q" ${content}`],
    [{ algorithm: "c14n2", xpathElements: "a" }, `<p:a xmlns:p="u:p" xmlns:q="u:q" ${content}`],
  ];
  for (const [settings, expected] of cases) {
    const { canonical } = await report("canonicalize", [xml], {
      part: "id",
      selector: "k",
      idAttributes: "key",
      ...settings,
    });
    assert.equal(new TextDecoder().decode(canonical), expected);
  }
});

Deno.test("rows keep shared lines level, and are short even in a document of one line", async () => {
  const { sheets } = await report("canonicalize", ['<?xml version="1.0"?>\n<a\n b="1">\n<c/>\n</a>']);
  assert.deepEqual(sheets[0].columns.map(rowsOf), [
    ['<?xml version="1.0"?>\n', "<a\n", ' b="1">\n', "<c/>\n", "</a>"],
    ["", '<a b="1">\n', "", "<c></c>\n", "</a>"],
  ]);
  assert.deepEqual([...sheets[0].columns[1].lines], [0, 1, 0, 2, 3]);

  const long = await report("canonicalize", [`<a>${"<b c='1'/>".repeat(500)}x${"😀".repeat(5000)}</a>`]);
  for (const row of long.sheets[0].columns.flatMap(rowsOf)) assert(row.length < 1100 && row.isWellFormed());
});

Deno.test("a comparison names the first difference, and marks them all", async () => {
  const inputs = ['<a><b x="1"/><c>two words</c></a>', "<a><b x='2'/><n/><c>two birds</c></a>"];
  assert.deepEqual((await report("compare", inputs)).notes[0].facts[0], ["First difference", "/a/b/@x"]);
  assert.deepEqual(await changes("compare", inputs), [
    '<a><b x="«1»"></b><c>two «words»</c></a>',
    '<a><b x="«2»"></b>«<n></n>»<c>two «birds»</c></a>',
  ]);
  assert.equal((await report("compare", ["<a x='1' y='2'/>", '<a y="2" x="1"></a>'])).notes[0].tone, "good");
  assert.match((await report("compare", ["<a/>", "<a>"])).notes[0].title, /^Second document: error at line 1/);
});

Deno.test("a long insertion does not put the rest out of step", async () => {
  const items = (name, count) => Array.from({ length: count }, (_, n) => `<i>${name}${n}</i>`).join("");
  const [first] = await changes("compare", [
    `<a>${items("x", 300)}</a>`,
    `<a>${items("y", 900)}${items("x", 300)}</a>`,
  ]);
  assert.doesNotMatch(first, /«/);
});

Deno.test("what is left unmarked is the same on both sides, and the rows lose nothing", async () => {
  const piece = fc.constantFrom("<b/>", "<b c='1'>x</b>", "\n", "\r\n", "word ", "😀", "<!--\n-->", "<?p?>", "&#13;");
  const document = fc.array(piece, { maxLength: 300, size: "max" }).map((pieces) => `<a>${pieces.join("")}</a>`);
  await fc.assert(
    fc.asyncProperty(document, document, fc.constantFrom("canonicalize", "compare"), async (a, b, mode) => {
      const { columns } = (await report(mode, [a, b])).sheets[0];
      const unmarked = (column, mark) => bracketed(column, mark).replace(/«[^»]*»/g, "");
      assert.equal(unmarked(columns[0], "removed"), unmarked(columns[1], "added"));
      assert.equal(columns[0].lines.length, columns[1].lines.length);
      for (const column of columns) assert.equal(rowsOf(column).join(""), column.text);
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("short lists are paired as well as they can be", () => {
  const list = fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 12 });
  const longest = (a, b) =>
    a.reduce(
      (above, key) =>
        b.reduce((row, other, at) => [...row, key === other ? above[at] + 1 : Math.max(row[at], above[at + 1])], [0]),
      Array(b.length + 1).fill(0),
    ).at(-1);
  fc.assert(
    fc.property(list, list, (a, b) => {
      let pairs = 0;
      match(a, b, () => pairs++);
      assert.equal(pairs, longest(a, b));
    }),
    { seed: 1, numRuns: 300 },
  );
});
