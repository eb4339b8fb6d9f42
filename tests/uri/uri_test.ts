import assert from "node:assert/strict";
import { isAbsolute } from "../../uri/reference.ts";
import { joinXmlBase, resolveUri } from "../../uri/resolve.ts";

Deno.test("a reference is absolute if it has a scheme", () => {
  for (const uri of ["urn:a", "DAV:", "a+b-c.d:x", "http://example.org"]) assert(isAbsolute(uri), uri);
  for (const uri of ["orders", "/a:b", "//host", "1a:b", "#a:b", ":a"]) assert(!isAbsolute(uri), uri);
});

Deno.test("resolving agrees with the platform's URL", () => {
  const base = "http://example.org/one/two/file;p?query";
  for (
    const reference of [
      "x",
      "./x/",
      "/x",
      "//other/x",
      "?y",
      "#z",
      "",
      ".",
      "..",
      "../..",
      "../../../../x",
      "x/./y/../z",
      "x//y",
      "..x",
      "x?a/../b",
    ]
  ) {
    assert.equal(resolveUri(base, reference), new URL(reference, base).href);
  }
});

Deno.test("a relative base gives a relative result", () => {
  assert.equal(resolveUri("", "../a.dtd"), "../a.dtd");
  assert.equal(resolveUri("dtd/main.dtd", "../../a.ent"), "../a.ent");
});

Deno.test("xml:base values join as C14N 1.1 prescribes", () => {
  const cases = [["abc/", "../", ""], ["../", "../", "../../"], ["..", "..", "../../"], ["a//b/", "c#d", "a/b/c"], [
    "/a/b",
    "../../c",
    "/c",
  ], ["a/", "urn:x", "urn:x"]];
  for (const [base, reference, joined] of cases) assert.equal(joinXmlBase(base, reference), joined);
});
