// Names and bindings are kept from one parse for the next. Nothing but the speed may show that.
import assert from "node:assert/strict";
import { ChunkedCanonicalizer } from "../../canon/chunked.ts";
import { type CanonicalizeOptions, canonicalizeToString, parse } from "../../mod.ts";
import { outputOf, projectFile } from "../../scripts/tools.ts";
import { decode, encode } from "../support/expect.ts";

const EXCLUSIVE = { algorithm: "exc-c14n" } as const;

/** What stands in the last bytes of a document is not kept, so these end in white space. */
const padded = (xml: string) => xml + " ".repeat(16);

/** Documents that share their names, with the Exclusive form or the error of each. */
const CASES: [xml: string, expected: string | RegExp, options?: CanonicalizeOptions][] = [
  ['<r xmlns:p="u:1"><p:a p:b="1"/></r>', '<r><p:a xmlns:p="u:1" p:b="1"></p:a></r>'],
  ['<r xmlns:p="u:2"><p:a p:b="1"/></r>', '<r><p:a xmlns:p="u:2" p:b="1"></p:a></r>'],
  ['<r xmlns:q="u:1"><q:a/></r>', '<r><q:a xmlns:q="u:1"></q:a></r>'],
  ["<r xmlns:p='u:1'><p:a/></r>", '<r><p:a xmlns:p="u:1"></p:a></r>'],
  ['<p:a xmlns:p="u:1"/>', '<n0:a xmlns:n0="u:1"></n0:a>', { algorithm: "c14n2", prefixRewrite: "sequential" }],
  ['<r><p:a p:b="1"/></r>', /"p" in "p:a" has no xmlns declaration/],
  ['<r p:b="1"/>', /"p" in "p:b" has no xmlns declaration/],
  ['<r xmlns:p="u:3"><p:a p:b="1"><a></p:a></r>', /does not match <a>/],
  ['<r><a b=" 1 " xml:lang="en"/></r>', '<r><a b=" 1 " xml:lang="en"></a></r>'],
  ['<r xmlns="u:1"><a/></r>', '<r xmlns="u:1"><a></a></r>'],
  ['<r xmlns="u:1"><a xmlns=""/></r>', '<r xmlns="u:1"><a xmlns=""></a></r>'],
  ['<!DOCTYPE r [<!ATTLIST a b NMTOKEN #IMPLIED c CDATA "2">]><r><a b=" 1 "/></r>', '<r><a b="1" c="2"></a></r>'],
  ['<!DOCTYPE r [<!ATTLIST a c CDATA "3">]><r><a b=" 1 "/></r>', '<r><a b=" 1 " c="3"></a></r>'],
  ['<r xmlns="near"/>', '<r xmlns="near"></r>', { ...EXCLUSIVE, allowRelativeNamespaces: true }],
  ['<r xmlns="near"/>', /"near" is relative/],
  ["<r><lengthy/></r>", "<r><lengthy></lengthy></r>"],
  ["<r><lengthy/></r>", /limits\.nameBytes/, { limits: { nameBytes: 6 } }],
];

function check([xml, expected, options = EXCLUSIVE]: typeof CASES[number], asTree = false) {
  const run = () =>
    canonicalizeToString(asTree ? parse(padded(xml), { limits: options.limits }) : padded(xml), options);
  if (expected instanceof RegExp) assert.throws(run, expected);
  else assert.equal(run(), expected);
}

Deno.test("no document changes the form, the error or the limits of the next", () => {
  for (const earlier of CASES) {
    for (const later of CASES) {
      for (const asTree of [false, true]) {
        check(earlier);
        check(later, asTree);
      }
    }
  }
});

Deno.test("a tree stays as it is while later documents use its names", () => {
  const [[xml, expected]] = CASES;
  const tree = parse(padded(xml));
  for (const later of CASES) {
    check(later, true);
    assert.equal(canonicalizeToString(tree, EXCLUSIVE), expected);
    assert.equal(tree.root.elements("a", "u:1").length, 1);
  }
});

Deno.test("a call may be made in the middle of another", () => {
  const xml = padded('<!DOCTYPE r [<!ENTITY e SYSTEM "e">]><r xmlns:p="u:0"><p:a/>&e;<p:a/></r>');
  for (const inner of CASES) {
    check(CASES[0]);
    const resolveEntity = () => (check(inner), "<p:a/>");
    assert.equal(
      canonicalizeToString(xml, { ...EXCLUSIVE, resolveEntity }),
      `<r>${'<p:a xmlns:p="u:0"></p:a>'.repeat(3)}</r>`,
    );
  }
});

Deno.test("streams may take turns with each other and with calls, and may be abandoned", () => {
  const streams = ["u:a", "u:b", "u:c"].map((uri) => {
    check(CASES[0]);
    return { uri, canonicalizer: new ChunkedCanonicalizer(EXCLUSIVE), form: "" };
  });
  const push = (stream: typeof streams[number], text: string) => {
    for (const piece of stream.canonicalizer.push(encode(text))) stream.form += decode(piece);
  };

  for (const stream of streams) push(stream, `<r xmlns:p="${stream.uri}">`);
  for (const between of CASES) {
    for (const stream of streams) push(stream, "<p:a/>text");
    check(between);
  }

  for (const stream of streams.slice(1)) {
    push(stream, "</r>");
    assert.deepEqual([...stream.canonicalizer.end()], []);
    assert.equal(stream.form, `<r>${`<p:a xmlns:p="${stream.uri}"></p:a>text`.repeat(CASES.length)}</r>`);
    for (const later of CASES) check(later);
  }
});

Deno.test("the caller may write over its bytes after a call", () => {
  const bytes = encode(padded('<s:e xmlns:s="u:same"/>'));
  canonicalizeToString(bytes);
  bytes.fill(0x78);
  assert.equal(canonicalizeToString(padded('<s:e xmlns:s="u:same"/>')), '<s:e xmlns:s="u:same"></s:e>');
});

Deno.test("what is kept is small whatever has come, and holds no buffer of a caller", () => {
  const command = [Deno.execPath(), "run", "-A", "--v8-flags=--expose-gc", projectFile("tests/parser/kept-probe.ts")];
  const { mostGrowth, holdsBuffer } = JSON.parse(outputOf(command));
  assert(mostGrowth < 3_000_000, `the heap grew by ${mostGrowth} bytes`);
  assert.equal(holdsBuffer, false);
});
