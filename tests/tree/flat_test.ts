// What the tape must hide from callers, and what it must tell the other folders.
import assert from "node:assert/strict";
import { inspect } from "node:util";
import { canonicalize, canonicalizeToString, parse } from "../../mod.ts";
import type { Handler } from "../../parser/events.ts";
import { TreeBuilder } from "../../tree/builder.ts";
import type { Parent } from "../../tree/nodes.ts";
import { tagOffsets } from "../../tree/offsets.ts";
import { replay } from "../../tree/replay.ts";
import { findElements } from "../../tree/search.ts";
import { select } from "../../xpath/mod.ts";
import { decode, encode, latin1 } from "../support/expect.ts";

const build = (source: string | Uint8Array) => new TreeBuilder().build(source, {});

/** The events of a replay that may pass runs. */
function eventsOf(top: Parent, stops: number[] = []) {
  const events: string[] = [];
  const handler: Handler = {
    startElement: (tag) => events.push(`start ${tag.name.text}`),
    endElement: (name) => events.push(`end ${name.text}`),
    text: (source, start, end) => events.push(source.decode(start, end)),
    comment: () => events.push("comment"),
    instruction: () => events.push("instruction"),
    endDocument() {},
  };
  replay(top, handler, { comments: true, stops });
  return events;
}

Deno.test("a node is the same object by every way that leads to it", () => {
  const document = parse('<a xmlns:p="u:p"><b z="1" c="2">text</b></a>');
  const [text] = select(document, "//text()");
  const [b] = document.root.elements();

  assert(text === b.children[0] && text.parent === b && b.parent === document.root);
  assert(select(document, "//@c")[0] === b.attributes[1] && b.attributes[1].parent === b);
  assert(select(b, "namespace::p")[0] === select(document, "//b/namespace::p")[0]);
  assert(b.children === b.children && b.attributes === b.attributes);
});

Deno.test("console.log shows an element's name, attributes and children, and no insides", () => {
  const { root } = parse('<p:a xmlns:p="u:p" b="1">text<?t d?></p:a>');
  const expected = {
    type: "element",
    name: "p:a",
    attributes: [{ type: "attribute", name: "b", value: "1" }],
    children: [{ type: "text", value: "text" }, { type: "processing-instruction", target: "t", value: "d" }],
  };
  for (const show of [Deno.inspect, inspect]) {
    assert.equal(show(root).replace(/\s/g, ""), show(expected).replace(/\s/g, ""));
  }
});

Deno.test("a subtree that is canonical already is replayed in one piece, unless it holds a stop", () => {
  const document = build('<r><a b="1"><c>x</c></a><d><e></e></d></r>');
  const [a, e] = ["a", "e"].map((name) => findElements(document, name)[0]);

  assert.deepEqual(eventsOf(document, [e.order]), [
    ...["start r", '<a b="1"><c>x</c></a>'],
    ...["start d", "start e", "end e", "end d", "end r"],
  ]);
  assert.deepEqual(eventsOf(a), ["start r", "start a", "<c>x</c>", "end a", "end r"]);
});

Deno.test("nothing that the canonical form changes slips through in a run", () => {
  const cases = {
    "<b/>": "<b></b>",
    "<b ></b>": "<b></b>",
    "<b></b >": "<b></b>",
    "<b d='1'></b>": '<b d="1"></b>',
    '<b d="1" c="2"></b>': '<b c="2" d="1"></b>',
    "<f></f>": '<f g="h"></f>',
    "<p:b></p:b>": '<p:b xmlns:p="u:p"></p:b>',
    '<b p:c="1"></b>': '<b xmlns:p="u:p" p:c="1"></b>',
    '<b xmlns:q="u:q"></b>': "<b></b>",
    "1>2": "1&gt;2",
    "1\r\n2": "1\n2",
    "\r\n": "\n",
    "&#65;": "A",
    "&nothing;": "",
    "&nothing;<b></b>": "<b></b>",
    "&element;": "<b>x</b>",
    "<![CDATA[]]>": "",
    "<![CDATA[x]]>": "x",
    "<!--c-->": "",
    "<?t  d?>": "<?t d?>",
  };
  const dtd = '<!DOCTYPE r [<!ENTITY nothing ""><!ENTITY element "<b>x</b>"><!ATTLIST f g CDATA "h">]>';
  for (const [content, form] of Object.entries(cases)) {
    const document = parse(`${dtd}<r xmlns:p="u:p"><o><i>${content}</i></o></r>`);
    assert.equal(canonicalizeToString(document, { algorithm: "exc-c14n" }), `<r><o><i>${form}</i></o></r>`);
  }
});

Deno.test("offsets count bytes and a byte order mark, and are missing where they would mislead", () => {
  const xml = `\uFEFF<!DOCTYPE a [<!ENTITY e "<c/>">]><a x='é>"' >é<b y=">" />&e;</a >`;
  const offset = (part: string) => encode(xml.slice(0, xml.indexOf(part))).length;

  for (const source of [xml, encode(`pad${xml}`).subarray(3)]) {
    const { root } = build(source);
    assert.deepEqual([root, ...root.elements()].map(tagOffsets), [
      { before: offset("<a"), firstIn: offset("é<b"), lastIn: offset("</a"), after: encode(xml).length },
      { before: offset("<b"), firstIn: offset(">&e;"), lastIn: offset("/>&e;"), after: offset("&e;") },
      undefined,
    ]);
  }
  assert.equal(tagOffsets(build(latin1('<?xml version="1.0" encoding="latin1"?><a>é</a>')).root), undefined);
});

Deno.test("the tape grows for a dense document, and a name may change its namespace", () => {
  const document = build(`<r>${'<a/>x<a xmlns="u:a" b=""/>'.repeat(5000)}</r>`);
  assert.deepEqual([undefined, "", "u:a"].map((uri) => findElements(document, "a", uri).length), [10_000, 5000, 5000]);
  assert.equal(document.textContent, "x".repeat(5000));
});

Deno.test("a tree is not changed by another parse, be it later or from a callback", () => {
  const earlier = parse("<x><y z='1'>earlier</y></x>");
  const document = parse('<!DOCTYPE a [<!ENTITY e SYSTEM "e">]><a><b c="d"/>&e;</a>', {
    resolveEntity: () => canonicalizeToString(parse("<f><g/>inner</f>")),
  });
  parse("<later><one/><two/><three/></later>");

  assert.equal(canonicalizeToString(earlier), '<x><y z="1">earlier</y></x>');
  assert.equal(canonicalizeToString(document), '<a><b c="d"></b><f><g></g>inner</f></a>');
});

Deno.test("a large form has a buffer of its own size, and the next call is whole", () => {
  const xml = `<a>${"x".repeat(5_000_000)}</a>`;
  for (const input of [parse(xml), xml]) {
    const form = canonicalize(input);
    assert.equal(canonicalizeToString("<b/>"), "<b></b>");
    assert.equal(form.buffer.byteLength, xml.length);
    assert(decode(form) === xml);
  }
});
