import assert from "node:assert/strict";
import { canonicalize, canonicalizeToString } from "../../mod.ts";
import { decode, expectError, expectForm } from "../support/expect.ts";

const exclusive = { algorithm: "exc-c14n" } as const;

Deno.test("declarations sort by prefix, and attributes by namespace and then name, by code point", async () => {
  await expectForm(
    `<a xmlns:z="u:a" xmlns:b="u:ab" xmlns="u:z" b:a="5" z:z="4" 𐀀="3" Ａ="2" abcd="1" abc="0"/>`,
    `<a xmlns="u:z" xmlns:b="u:ab" xmlns:z="u:a" abc="0" abcd="1" Ａ="2" 𐀀="3" z:z="4" b:a="5"></a>`,
  );
});

Deno.test("what stands outside the root is set off by line feeds", async () => {
  const xml = "<?xml version='1.0'?>\n<?p   d ?>\n<!--1-->\n<a><!--2--><?q?></a>\n\n<!--3-->";
  await expectForm(xml, "<?p d ?>\n<a><?q?></a>");
  await expectForm(xml, "<?p d ?>\n<!--1-->\n<a><!--2--><?q?></a>\n<!--3-->", { comments: true });
});

Deno.test("1.0 and 1.1 drop only the declarations that change nothing", async () => {
  for (const algorithm of ["c14n", "c14n11"] as const) {
    await expectForm(
      `<a xmlns="" xmlns:p="u:1"><b xmlns:p="u:1" xmlns="u:d"><c xmlns="" xmlns:p="u:2"/><d xmlns:p="u:1"/></b></a>`,
      `<a xmlns:p="u:1"><b xmlns="u:d"><c xmlns="" xmlns:p="u:2"></c><d></d></b></a>`,
      { algorithm },
    );
  }
});

Deno.test("Exclusive declares a prefix where it is used, unless it is listed", async () => {
  const xml = `<p:a xmlns:p="u:p" xmlns:q="u:q" xmlns="u:d"><p:b q:c="1"/><q:d/><e><f xmlns=""/></e></p:a>`;
  await expectForm(
    xml,
    `<p:a xmlns:p="u:p"><p:b xmlns:q="u:q" q:c="1"></p:b><q:d xmlns:q="u:q"></q:d><e xmlns="u:d"><f xmlns=""></f></e></p:a>`,
    exclusive,
  );
  const listed =
    `<p:a xmlns="u:d" xmlns:p="u:p" xmlns:q="u:q"><p:b q:c="1"></p:b><q:d></q:d><e><f xmlns=""></f></e></p:a>`;
  for (const inclusivePrefixes of [["q", "#default"], " q\n#default unused"]) {
    await expectForm(xml, listed, { ...exclusive, inclusivePrefixes });
  }
});

Deno.test("a namespace URI is escaped as a value is", async () => {
  await expectForm(`<a xmlns='u:?a&amp;b="'/>`, `<a xmlns="u:?a&amp;b=&quot;"></a>`);
});

Deno.test("a relative namespace fails the 1.x methods wherever it stands", async () => {
  const xml = "<a><b Id='b'/><c xmlns:p='relative'/></a>", include = [{ id: "b" }];
  for (const algorithm of ["c14n", "c14n11", "exc-c14n"] as const) {
    await expectError(xml, "relative-namespace", /"relative".*allowRelativeNamespaces/, { algorithm, include });
  }
  await expectForm(xml, '<b Id="b"></b>', { include, allowRelativeNamespaces: true });
  await expectForm(xml, '<b Id="b"></b>', { include, algorithm: "c14n2" });
});

Deno.test("a W3C URI sets the method and the comments", async () => {
  const xml = "<a xmlns:p='u:p'><!--c--></a>";
  await expectForm(xml, '<a xmlns:p="u:p"><!--c--></a>', {
    algorithm: "http://www.w3.org/2006/12/xml-c14n11#WithComments",
  });
  await expectForm(xml, "<a></a>", { algorithm: "http://www.w3.org/2001/10/xml-exc-c14n#" });
  await expectForm(xml, "<a><!--c--></a>", { algorithm: "http://www.w3.org/2010/xml-c14n2", comments: true });
});

Deno.test("a wrong, unknown or contradictory option is a TypeError", () => {
  const cases: [unknown, RegExp][] = [
    [null, /must be an object/],
    [{ withComments: true }, /Unknown option "withComments"/],
    [{ algorithm: "exclusive" }, /"algorithm" must be/],
    [{ comments: "yes" }, /true or false/],
    [{ ...exclusive, trimText: true }, /"trimText" belongs to the algorithm "c14n2"/],
    [{ inclusivePrefixes: ["p"] }, /belongs to the algorithm "exc-c14n"/],
    [{ ...exclusive, inclusivePrefixes: ["p q"] }, /prefixes/],
    [{ algorithm: "http://www.w3.org/2001/10/xml-exc-c14n#", comments: true }, /contradicts/],
    [{ algorithm: "c14n2", nodes: [] }, /"nodes" does not go with/],
    [{ algorithm: "c14n2", qnameAware: { element: [] } }, /"qnameAware.element"/],
    [{ include: [{ localName: "p:a" }] }, /no prefix/],
    [{ include: [{ id: "a", localName: "b" }] }, /"include" must be/],
    [{ limits: { depth: -1 } }, /"limits.depth"/],
  ];
  for (const [options, message] of cases) {
    assert.throws(() => canonicalize("<a/>", options as never), { name: "TypeError", message });
  }
  assert.throws(() => canonicalize(7 as never), TypeError);
});

Deno.test("the returned bytes are the caller's own, also when a callback canonicalizes", () => {
  const first = canonicalize("<first/>"), resolveEntity = () => canonicalizeToString("<inner/>");
  assert.equal(
    canonicalizeToString("<!DOCTYPE a [<!ENTITY e SYSTEM 'e'>]><a><b/>&e;</a>", { resolveEntity }),
    "<a><b></b><inner></inner></a>",
  );
  assert.deepEqual([decode(first), first.buffer.byteLength], ["<first></first>", 15]);
});
