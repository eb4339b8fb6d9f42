import assert from "node:assert/strict";
import { DEFAULT_LIMITS } from "../../base/limits.ts";
import { EditableDocument } from "../../edit/editable-document.ts";
import { ReadingPolicy } from "../../tree/reading-policy.ts";
import { decode, latin1 } from "../support/expect.ts";

function replacingEveryX(source: string | Uint8Array) {
  const document = new EditableDocument(source, new ReadingPolicy(["doctype"], DEFAULT_LIMITS), false);
  const { root } = document.tree;
  const anchors = root.name === "x" ? [root] : root.elements("x");
  const replacements = anchors.map((anchor, i) => ({ anchor, utf8: new TextEncoder().encode(`<é${i}/>`) }));
  return decode(document.utf8Replacing(replacements.reverse()));
}

Deno.test("whole elements are replaced, and the rest stays", () => {
  assert.equal(replacingEveryX("<r ><x a='>'>1<y/></x ><x/>&#65;<x></x></r>"), "<r ><é0/><é1/>&#65;<é2/></r>");
  assert.equal(replacingEveryX("<!--a--><x>1</x>\n"), "<!--a--><é0/>\n");
});

Deno.test("a document with replacements is in UTF-8", () => {
  const source = latin1("<?xml version='1.0' encoding='Shift_JIS'?><r>\x81\x60<x/></r>");
  assert.equal(replacingEveryX(source), '<?xml version="1.0" encoding="UTF-8"?><r>\uFF5E<é0/></r>');
});

Deno.test("an element that comes from an entity cannot be replaced", () => {
  assert.throws(() => replacingEveryX('<!DOCTYPE r [<!ENTITY e "<x/>">]><r>&e;</r>'), /comes from an entity/);
});
