import assert from "node:assert/strict";
import { parse, type XmlNode } from "../../mod.ts";
import { isInstalled, outputOf } from "../../scripts/tools.ts";
import { evaluate, select } from "../../xpath/mod.ts";
import { withFiles } from "../support/command.ts";
import { expectFailure } from "../support/expect.ts";

const XML = `<!DOCTYPE r [<!ATTLIST c key ID #IMPLIED>]><r xmlns:p="u:p" xml:lang="en-GB">` +
  `<a n="1">x<b n="2"/><c key="k" n="3"><d/></c><e xml:id="i"/></a><!--note--><?pi data?><p:f>𐀀é</p:f><div>4</div></r>`;
const document = parse(XML);

const label = (node: XmlNode) =>
  node.type === "element" ? node.name : node.type === "attribute" ? `@${node.name}` : node.type;
const labels = (expression: string) => select(document, expression, { namespaces: { q: "u:p" } }).map(label).join(" ");

Deno.test("every axis gives its nodes in document order", () => {
  const axes = {
    "self": "c",
    "child": "d",
    "parent": "a",
    "descendant": "d",
    "descendant-or-self": "c d",
    "ancestor": "document r a",
    "ancestor-or-self": "document r a c",
    "following-sibling": "e",
    "preceding-sibling": "text b",
    "following": "e comment processing-instruction p:f text div text",
    "preceding": "text b",
    "attribute": "@key @n",
    "namespace": "namespace namespace",
  };
  for (const [axis, expected] of Object.entries(axes)) assert.equal(labels(`//c/${axis}::node()`), expected, axis);
});

Deno.test("an attribute comes after its element's namespaces, and before its children", () => {
  assert.equal(labels("//d | //c/@n | //c/namespace::p | //c"), "c namespace @n d");
  assert.equal(labels("//c/@n/following::*[1] | //c/@n/preceding::* | //c/@n/following-sibling::node()"), "b d");
});

Deno.test("a position counts along the axis in a step, and in document order in a filter", () => {
  assert.equal(labels("//d/ancestor::*[1]"), "c");
  assert.equal(labels("(//d/ancestor::*)[1]"), "r");
  assert.equal(labels("//*[last()][not(*)]"), "d e div");
  assert.equal(labels("//a/*[@n][2] | //q:*"), "c p:f");
});

/** These hold in XPath 1.0, and xmllint agrees. */
const VALUES: [string, string | number | boolean][] = [
  ["count(id('k i k none'))", 2],
  [
    "concat(name(/r/*[2]), local-name(/r/*[2]), namespace-uri(/r/*[2]), name(//processing-instruction('pi')))",
    "p:ffu:ppi",
  ],
  ["string(/)", "x𐀀é4"],
  ["string(/r/namespace::p)", "u:p"],
  ["string-length(/r/*[2])", 2],
  ["substring(/r/*[2], 2)", "é"],
  ["substring('12345', 1.5, 2.6)", "234"],
  ["substring('12345', 0 div 0, 3)", ""],
  ["substring('12345', -1 div 0, 1 div 0)", ""],
  ["concat(substring-before('a/b/c', '/'), substring-after('a/b/c', '/'), substring-after('d', ''))", "ab/cd"],
  ["translate('𐀀abca', '𐀀aab', 'xyz')", "xycy"],
  ["normalize-space(' a \t b\xA0 ')", "a b\xA0"],
  ["starts-with('abc', '') and contains('abc', 'bc')", true],
  ["boolean(//d[lang('EN')]) and not(//d[lang('e')])", true],
  ["sum(//@n) + floor(-1.5) + ceiling(1.2) + round(2.5) + round(-2.5)", 7],
  ["1 div round(-0.2) < 0", true],
  ["-7 mod 3", -1],
  ["/r/div div 2 * --3 - 1", 5],
  ["string(number(' -1.50 '))", "-1.5"],
  ["concat(number('+1'), number(''), number('0x1'), 1 div 0, -0)", "NaNNaNNaNInfinity0"],
  ["//@n = 2 and //@n != 2 and //@n > //@n and not(//@n > 3)", true],
  ["//none = //none or //none != 1 or //d != //e", false],
  ["//none = false() and '0' = true() and 1 = '1.0' and '1' != '1.0'", true],
  ["3 > 2 > 1", false],
  ["0 div 0 != 0 div 0", true],
];

Deno.test("functions, operators and conversions", () => {
  for (const [expression, expected] of VALUES) assert.equal(evaluate(document, expression), expected, expression);
});

Deno.test(
  "xmllint gives the same values",
  { ignore: !isInstalled("xmllint") },
  () =>
    withFiles({ "a.xml": XML }, (_, folder) => {
      for (const [expression, expected] of VALUES) {
        assert.equal(
          outputOf(["xmllint", "--xpath", `string(${expression})`, "a.xml"], folder).replace(/\n$/, ""),
          String(expected),
          expression,
        );
      }
    }),
);

Deno.test("a number has no exponent, in either direction", () => {
  assert.equal(
    evaluate(document, "concat(1000000000000000000000 * 15, ' ', 0.00000012)"),
    "15000000000000000000000 0.00000012",
  );
  assert.equal(evaluate(document, "number('1e3')"), NaN);
});

Deno.test("a faulty expression is reported with its position", async () => {
  const cases: [string, RegExp, number][] = [
    ["//a[", /Expected an expression/, 5],
    ["//𐀀/z:b", /prefix "z" is not bound/, 5],
    ["sideways::a", /no axis/, 1],
    ["1 + constructor()", /no function "constructor"/, 5],
    ["count()", /takes 1 argument/, 1],
    ["count(1)", /must be a node-set/, 1],
    ["//a | 'b'", /must be a node-set/, 5],
    ["'open", /no closing quote/, 1],
    ["$v", /variable "\$v"/, 1],
    ["a b", /Expected an operator/, 3],
    ["1 + 1", /gives a number/, 1],
  ];
  for (const [expression, message, column] of cases) {
    assert.equal(
      (await expectFailure(() => select(document, expression), "xpath", message)).column,
      column,
      expression,
    );
  }
});

Deno.test("long chains need no stack", () => {
  assert.equal(evaluate(document, `${"-".repeat(50_000)}1${" + 1".repeat(50_000)}`), 50_001);
});

Deno.test("everyday expressions on a long list take steps in proportion to it", () => {
  const items = 5000,
    list = parse(`<r><h/>${Array.from({ length: items }, (_, i) => `<i id="${i}" ref="${i + 1}"/>`).join("")}</r>`);
  const limits = { xpathSteps: 200 * items, xpathStepsPerByte: 0 };
  const cases: [string, number][] = [
    ["(//. | //@* | //namespace::*)[ancestor-or-self::i]", 4 * items],
    ["//i[@ref = //i/@id]", items - 1],
    ["//i[@id < //i/@id]", items - 1],
    ["//i/following-sibling::i", items - 1],
    ["//i/preceding::i", items - 1],
    ["//i/preceding-sibling::*[@id][position() = 1]", items - 1],
    ["//i[following-sibling::i[@id]]", items - 1],
    ["//i[count(../i) > 1]", items],
  ];
  for (const [expression, count] of cases) assert.equal(select(list, expression, { limits }).length, count, expression);
});
