import assert from "node:assert/strict";
import { canonicalizeToString, type ExternalEntity } from "../../mod.ts";
import { expectError, expectForm, latin1 } from "../support/expect.ts";

const from = (files: Record<string, string | Uint8Array>) => ({
  resolveEntity: ({ uri }: ExternalEntity) => files[uri],
});

Deno.test("defaults are added, and the first definition binds", async () => {
  const dtd = `<!ATTLIST a b CDATA "1" xmlns:p CDATA #FIXED "u:p" p:c CDATA "2"><!ATTLIST a b CDATA "other">`;
  await expectForm(
    `<!DOCTYPE a [${dtd}]><a><a b="own"/></a>`,
    '<a xmlns:p="u:p" b="1" p:c="2"><a b="own" p:c="2"></a></a>',
  );
});

Deno.test("a value is normalized by its declared type", async () => {
  const dtd = `<!ATTLIST a t NMTOKENS #IMPLIED c CDATA #IMPLIED d (x|y) " x ">`;
  await expectForm(
    `<!DOCTYPE a [${dtd}]><a t=" 1 &#32;\n2&#10; " c=" 1  2 "/>`,
    '<a c=" 1  2 " d="x" t="1 2&#xA;"></a>',
  );
});

Deno.test("entities hold markup, nest, and are parsed in the scope of their reference", async () => {
  const dtd = `<!ENTITY inner "&#38;#60;"><!ENTITY outer "<p:b c='&inner;'>&inner;</p:b>">`;
  await expectForm(
    `<!DOCTYPE a [${dtd}]><a xmlns:p="u:p">&outer;</a>`,
    '<a xmlns:p="u:p"><p:b c="&lt;">&lt;</p:b></a>',
  );
});

Deno.test("a CR in replacement text is no line end (XML 1.0, 2.11)", async () => {
  const using = (value: string, root = "<a>&e;</a>") => `<!DOCTYPE a [<!ENTITY e "${value}">]>${root}`;
  await expectForm(using("1&#13;&#10;2&#13;", '<a b="&e;">&e;\n</a>'), '<a b="1  2 ">1&#xD;\n2&#xD;\n</a>');
  await expectForm(using("<b&#13;c='1&#13;&#10;2'&#13;></b&#13;>"), '<a><b c="1  2"></b></a>');
  await expectForm(using("<![CDATA[1&#13;&#10;2&#13;]]>"), "<a>1&#xD;\n2&#xD;</a>");
  await expectForm(using("<!--1&#13;&#10;2--><?p 1&#13;2?>"), "<a><!--1\r\n2--><?p 1\r2?></a>", { comments: true });
});

Deno.test("a line end that is written in an entity is an LF", async () => {
  await expectForm('<!DOCTYPE a [<!ENTITY e "1\r\n2\r">]><a>&e;</a>', "<a>1\n2\n</a>");
  await expectForm('<!DOCTYPE a [<!ENTITY e SYSTEM "e">]><a>&e;</a>', "<a>1\n2\n</a>", {
    resolveEntity: () => "1\r\n2\r",
  });
});

Deno.test("parameter entities bring declarations", async () => {
  await expectForm(`<!DOCTYPE a [<!ENTITY % p "<!ENTITY e 'v'>"> %p; <!ENTITY e "late">]><a>&e;</a>`, "<a>v</a>");
});

Deno.test("the external subset has conditional sections, and the internal subset outranks it", async () => {
  const dtd = `<!ENTITY % on "INCLUDE"><!ENTITY % type "CDATA">
    <![%on;[ <!ATTLIST a b %type; "outer" c %type; "outer"> ]]> <![IGNORE[ <![ ]]> <!ATTLIST a d CDATA "no"> ]]>`;
  await expectForm(
    `<!DOCTYPE a SYSTEM "a.dtd" [<!ATTLIST a b CDATA "inner">]><a/>`,
    '<a b="inner" c="outer"></a>',
    from({ "a.dtd": dtd }),
  );
});

Deno.test("a system identifier is resolved against the entity that declares it, and is asked for once", () => {
  const asked: ExternalEntity[] = [];
  const files = from({
    "https://example.org/dtd/a.dtd": `<!ENTITY e PUBLIC " -//A//B\n C" "parts/e.xml">`,
    "https://example.org/dtd/parts/e.xml": latin1('<?xml encoding="ISO-8859-1"?>\xE9'),
  });
  const resolveEntity = (entity: ExternalEntity) => (asked.push(entity), files.resolveEntity(entity));
  const xml = '<!DOCTYPE a SYSTEM "../dtd/a.dtd"><a>&e;&e;</a>';
  assert.equal(canonicalizeToString(xml, { baseUri: "https://example.org/docs/a.xml", resolveEntity }), "<a>éé</a>");
  assert.deepEqual(asked, [
    { uri: "https://example.org/dtd/a.dtd", systemId: "../dtd/a.dtd" },
    { uri: "https://example.org/dtd/parts/e.xml", systemId: "parts/e.xml", publicId: "-//A//B C" },
  ]);
});

Deno.test("declarations after an unread parameter entity count only in a standalone document", async () => {
  const rest = `<!DOCTYPE a [<!ENTITY % p SYSTEM "p.ent">%p;<!ATTLIST a b CDATA "1">]><a/>`;
  await expectForm(rest, "<a></a>");
  await expectForm(`<?xml version="1.0" standalone="yes"?>${rest}`, '<a b="1"></a>');
});

Deno.test("an entity that cannot be expanded is an error, never empty text", async () => {
  const cases: [string, string, RegExp][] = [
    ["", "<a>&nbsp;</a>", /"nbsp" is not declared/],
    ["<!ENTITY e SYSTEM 'e.xml'>", "<a>&e;</a>", /"e.xml" was not read; the option resolveEntity/],
    ["<!ENTITY e SYSTEM 'e.xml'>", "<a b='&e;'/>", /cannot be used in an attribute/],
    ["<!NOTATION n SYSTEM 'n'><!ENTITY e SYSTEM 'e' NDATA n>", "<a>&e;</a>", /unparsed/],
    ["<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a>&e;</a>", /loop/],
    ["%p;<!ENTITY e 'v'>", "<a>&e;</a>", /parameter entity "p" is not declared/],
  ];
  for (const [dtd, body, message] of cases) await expectError(`<!DOCTYPE a [${dtd}]>${body}`, "entity", message);
  const standalone = '<?xml version="1.0" standalone="yes"?><!DOCTYPE a SYSTEM "d"><a>&e;</a>';
  await expectError(standalone, "entity", /standalone/, from({ d: "<!ENTITY e 'v'>" }));
});

Deno.test("faults in a DTD and its entities name their cause", async () => {
  const cases: [string, string, RegExp][] = [
    ["<!ENTITY e '<b>'>", "<a>&e;</b></a>", /end tag <\/b>.*in the entity "e"/],
    ["<!ENTITY e '</a>'>", "<a>&e;", /has no start tag/],
    ["<!ENTITY e '&#60;'>", "<a b='&e;'/>", /must not hold "<"/],
    ["<!ENTITY % p 'x'><!ENTITY e '%p;'>", "<a/>", /only between declarations/],
    ["<!ENTITY % p '<!ELEMENT a'>%p; ANY>", "<a/>", /end of the entity/],
    ["<!ELEMENT a (b, c | d)>", "<a/>", /content model/],
    ["<!ELEMENT a (#PCDATA | b)>", "<a/>", /mixed content/],
    ["<!ATTLIST a b TEXT #IMPLIED>", "<a/>", /no attribute type/],
    ["<![INCLUDE[]]>", "<a/>", /conditional section/],
    ["<!NOTATION n PUBLIC '{'>", "<a/>", /public identifier/],
  ];
  for (const [dtd, body, message] of cases) await expectError(`<!DOCTYPE a [${dtd}]>${body}`, "syntax", message);
  await expectError('<!DOCTYPE a SYSTEM "d"><a/>', "syntax", /in the DTD "d", at 2:1/, from({ d: "\noops" }));
});

Deno.test("a DOCTYPE can be forbidden", async () => {
  await expectError("<!DOCTYPE a><a/>", "policy", /doctype: "reject"/, { doctype: "reject" });
});

Deno.test("very long names that differ only at their ends stay apart", async () => {
  const name = (end: string) => "n".repeat(40_000) + end;
  await expectForm(
    `<!DOCTYPE a [<!ENTITY ${name("1")} "1"><!ENTITY ${name("2")} "2">]><a>&${name("2")};&${name("1")};</a>`,
    "<a>21</a>",
  );
});
