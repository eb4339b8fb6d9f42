import assert from "node:assert/strict";
import { canonicalize } from "../../mod.ts";
import { encode, expectError, expectForm } from "../support/expect.ts";
import { throughStream } from "../support/streams.ts";

Deno.test("line ends become LF, and white space in a value becomes a space", async () => {
  await expectForm("<a b='1\r\n2\r3\t4\n5'>x\r\ny\r\r\nz\r</a>", '<a b="1 2 3 4 5">x\ny\n\nz\n</a>');
  await expectForm("<a><!--1\r\n2--><?p 1\r2?><![CDATA[1\r\n2]]></a>", "<a><!--1\n2--><?p 1\n2?>1\n2</a>", {
    comments: true,
  });
});

Deno.test("references are replaced, and keep the characters that they name", async () => {
  await expectForm(
    "<a b='&#9;&#xA;&#13;&apos;&quot;&gt;'>&#13;&#x1F600;&#0065;&amp;lt;</a>",
    `<a b="&#x9;&#xA;&#xD;'&quot;>">&#xD;😀A&amp;lt;</a>`,
  );
});

Deno.test("CDATA is text, and brackets end it only as ]]>", async () => {
  await expectForm("<a>]]<![CDATA[<&]>]]]]>]>]</a>", "<a>]]&lt;&amp;]&gt;]]]&gt;]</a>");
});

Deno.test("names follow the Fifth Edition", async () => {
  await expectForm("<𐀀·-.9 ⁰='1'/>", '<𐀀·-.9 ⁰="1"></𐀀·-.9>');
  for (const name of ["·a", "-a", "1a", "\u0301", "×", "\u{F0000}"]) {
    await expectError(`<${name}/>`, "syntax", /Expected a name/);
  }
});

Deno.test("a name is not taken for a longer or shorter one that came before", async () => {
  const xml = "<r><abcd></abcd><abcd></abcd><abcde></abcde><abc></abc><abcdé></abcdé>    </r>";
  await expectForm(xml, xml);
  await expectError("<r><abcd></abcde>     </r>", "syntax", /does not match <abcd>/);
});

Deno.test("each well-formedness fault names its cause", async () => {
  const cases: [string, RegExp][] = [
    ["", /no root element/],
    ["<a><b></b>", /end tag <\/a>/],
    ["<a></b>", /<\/b> does not match <a>/],
    ["<a/></a>", /has no start tag/],
    ["<a/><b/>", /one root element/],
    ["text<a/>", /to start the root element/],
    ["<a/>text", /no text after/],
    ["<a b='1' b='2'/>", /"b" is given twice/],
    ["<a xmlns='u:a' xmlns='u:a'/>", /"xmlns" is given twice/],
    ["<a b/>", /"=" and a value/],
    ["<a b=1/>", /in quotes/],
    ["<a b='1'c='2'/>", /Expected a space/],
    ["<a b='<'/>", /write &lt;/],
    ["<a>R&D</a>", /write it as &amp;/],
    ["<a>]]></a>", /must not hold "]]>"/],
    ["<a>\x01</a>", /U\+0001 is not allowed/],
    ["<a>\uFFFE</a>", /U\+FFFE is not allowed/],
    ["<a>&#xD800;</a>", /not allowed in XML/],
    ["<a>&#99999999999999999999;</a>", /not allowed in XML/],
    ["<a><!-- a -- b --></a>", /after "--"/],
    ["<a><!-- a", /comment that starts here is never closed/],
    ["<a><![CDATA[a", /to end the CDATA section/],
    ["<![CDATA[a]]><a/>", /can only start/],
    [" <?xml version='1.0'?><a/>", /at the very start/],
    ["<?xml version='2.0'?><a/>", /version must be/],
    ["<?xml encoding='UTF-8'?><a/>", /"version"/],
    ["<a/><!DOCTYPE a>", /before the root element/],
  ];
  for (const [xml, message] of cases) await expectError(xml, "syntax", message);
});

Deno.test("each fault of Namespaces names its cause", async () => {
  const cases: [string, RegExp][] = [
    ["<p:a/>", /"p" in "p:a" has no xmlns declaration/],
    ["<r><a xmlns:p='u:p'/><b p:c='1'/></r>", /"p" in "p:c"/],
    ["<a:b:c xmlns:a='u:a'/>", /prefix:name/],
    ["<a xmlns:p='u:p' p:1='x'/>", /prefix:name/],
    ["<a xmlns:p=''/>", /empty namespace name/],
    ["<a xmlns:xml='u:a'/>", /reserved/],
    ["<a xmlns='http://www.w3.org/2000/xmlns/'/>", /reserved/],
    ["<xmlns:a/>", /reserved/],
    ["<a xmlns:p='u:a' xmlns:q='u:a' p:b='1' q:b='2'/>", /Two attributes have the name "b"/],
    ["<?p:q?><a/>", /colon/],
  ];
  for (const [xml, message] of cases) await expectError(xml, "namespace", message);
});

Deno.test("a repeated attribute is found among many", async () => {
  const many = Array.from({ length: 50 }, (_, i) => ` a${i}=""`).join("");
  await expectError(`<a${many} a7=""/>`, "syntax", /"a7" is given twice/);
});

Deno.test("lines count every kind of line end, and columns count characters", async () => {
  const xml = `<a>one\r\ntwo\rthree\n${"more\n".repeat(20)}😀é <b\n  c="1" p:d="2"/></a>`,
    place = { line: 25, column: 9 };
  assert.throws(() => canonicalize(xml), place);
  for (const size of [1, 2, 7, 64]) await assert.rejects(throughStream(encode(xml), [size]), place);
  assert.throws(() => canonicalize("\uFEFF<a>😀é&x;</a>"), { line: 1, column: 6 });
});

Deno.test("a message holds no control characters of the document", () => {
  assert.throws(() => canonicalize("<a xmlns='\u009B2J\n'/>"), { message: /"\[U\+009B\]2J "/ });
});

Deno.test("names and declarations that are remembered are not taken for others like them", async () => {
  const elements = Array.from({ length: 600 }, (_, i) => {
    const prefix = `a${i % 7}z`;
    return `<${prefix}:b xmlns:${prefix}="u:${i % 300}"></${prefix}:b>`;
  }).join("");
  await expectForm(`<r>${elements}${elements.replaceAll('"', "'")}</r>`, `<r>${elements}${elements}</r>`);
});
