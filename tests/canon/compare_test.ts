import assert from "node:assert/strict";
import { compare, parse } from "../../mod.ts";

Deno.test("documents that differ only in spelling are the same", () => {
  assert.equal(compare("<a b='1' c='&#50;'><!--x--></a>", parse('<a c="2"\nb="1"/>')), undefined);
  assert.equal(compare("<a xmlns:p='u:p'/>", "<a/>", { algorithm: "exc-c14n" }), undefined);
});

Deno.test("the path names the node in which the forms first part", () => {
  const cases = [
    ["<a><b/><c/><b>é</b></a>", "<a><b/><c/><b>è</b></a>", "/a/b[2]/text()"],
    ["<a b='>' c='1'/>", "<a b='>' c='2'/>", "/a/@c"],
    ["<a c='2'/>", "<a b='1' c='2'/>", "/a/@b"],
    ["<a/>", "<a xmlns:p='u:p'/>", "/a/@xmlns:p"],
    ["<a><b/></a>", "<a><b/><c/></a>", "/a/c"],
    ["<a><!--<b>--><?p 1?></a>", "<a><!--<b>--><?p 2?></a>", "/a/processing-instruction()"],
    ["<a/>", "<a/><!--x-->", "/comment()"],
  ];
  for (const [a, b, path] of cases) {
    assert.equal(compare(a, b, { comments: true })?.path, path);
    assert.equal(compare(b, a, { comments: true })?.path, path);
  }
});

Deno.test("the excerpts are short, and hold whole characters", () => {
  const around = (middle: string) => `<a>${"😀".repeat(50)}${middle}${"😀".repeat(50)}</a>`;
  const excerpt = (middle: string) => "😀".repeat(6) + middle + "😀".repeat(10);
  assert.deepEqual(compare(around("x"), around("y")), {
    path: "/a/text()",
    offset: 203,
    a: excerpt("x"),
    b: excerpt("y"),
  });
});

Deno.test("an error says which document it is in", () => {
  assert.throws(() => compare("<a/>", "<a>"), { code: "syntax", line: 1, message: /second document/ });
});
