// Documents that break one rule by construction, so that no parser has to vouch for the verdict.
import fc from "fast-check";
import { allBut, type Feature } from "./features.ts";
import { copyOf, elementsOf, type Model } from "./model.ts";
import { modelsWithout } from "./models.ts";
import { spell, type Spelling, spellingsWithout } from "./spelling.ts";

/** A document that every XML processor with namespaces must refuse. */
export interface MalformedDocument {
  /** The document. */
  readonly bytes: Uint8Array;
  /** The rule that it breaks, in words. */
  readonly fault: string;
}

interface Fault {
  readonly name: string;
  /** Where the markup goes: among an element's children, or after the document. */
  readonly place: "content" | "end";
  readonly markup: string | number[];
  readonly needs?: Feature;
}

const inContent = (name: string, markup: Fault["markup"], needs?: Feature): Fault => (
  { name, place: "content", markup, needs }
);

const FAULTS: readonly Fault[] = [
  inContent("an end tag that does not match", "<x></y>"),
  inContent("an element that is never closed", "<unclosed>"),
  inContent("a name that starts with a digit", "<1x/>"),
  inContent("a repeated attribute", '<x y="1" z="2" y="1"/>'),
  inContent("an attribute without quotes", "<x y=1/>"),
  inContent("an attribute without a value", "<x y/>"),
  inContent("no space between attributes", '<x y="1"z="2"/>'),
  inContent("< in an attribute value", '<x y="<"/>'),
  inContent("a bare &", "x & y"),
  inContent("]]> in text", "]]>"),
  inContent("an undeclared entity", "&undeclared;"),
  inContent("a reference to U+0000", "&#0;"),
  inContent("a reference to a surrogate", "&#xD800;"),
  inContent("a reference beyond Unicode", "&#x110000;"),
  inContent("a control character", "\x01"),
  inContent("a DOCTYPE in content", "<!DOCTYPE x>"),
  inContent("-- in a comment", "<!-- x -- y -->", "comments"),
  inContent("an XML declaration in content", '<?xml version="1.0"?>', "instructions"),
  inContent("U+FFFE", "\uFFFE", "non-ascii"),
  inContent("overlong UTF-8", [0xc0, 0xaf], "non-ascii"),
  inContent("a surrogate in UTF-8", [0xed, 0xa0, 0x80], "non-ascii"),
  inContent("an undeclared prefix", "<undeclared:x/>", "namespaces"),
  inContent("a prefix bound to nothing", '<x xmlns:y=""/>', "namespaces"),
  inContent("the prefix xml bound anew", '<x xmlns:xml="urn:x"/>', "namespaces"),
  inContent("a name with two colons", '<x:y:z xmlns:x="urn:x"/>', "namespaces"),
  inContent("one attribute under two prefixes", '<x xmlns:y="urn:x" xmlns:z="urn:x" y:a="" z:a=""/>', "namespaces"),
  { name: "a second document element", place: "end", markup: "<x/>" },
  { name: "text after the document element", place: "end", markup: "x" },
  { name: "a comment that is never closed", place: "end", markup: "<!--", needs: "comments" },
];

/** It is longer than the text of any generated comment. */
const MARK = "this is where the fault goes";

function withFault(original: Model, spelling: Spelling, fault: Fault, where: number): MalformedDocument {
  const model = copyOf(original);
  const elements = elementsOf(model.root);
  const siblings = fault.place === "end" ? model.after : elements[where % elements.length].children;
  siblings.splice(fault.place === "end" ? siblings.length : where % (siblings.length + 1), 0, {
    kind: "comment",
    value: MARK,
  });

  const [head, tail] = spell(model, spelling).text.split(`<!--${MARK}-->`);
  const encode = (part: string | number[]): number[] =>
    typeof part === "string" ? [...new TextEncoder().encode(part)] : part;
  return { bytes: Uint8Array.from([head, fault.markup, tail].flatMap(encode)), fault: fault.name };
}

export function malformedWithout(...unwanted: Feature[]): fc.Arbitrary<MalformedDocument> {
  const has = allBut(unwanted);
  const faults = fc.constantFrom(...FAULTS.filter(({ needs }) => !needs || has(needs)));
  // With a parameter entity, an undeclared entity is no longer a fault of well-formedness (XML 1.0, 4.1).
  const spellings = spellingsWithout(...unwanted, "encodings", "markup-in-entities", "parameter-entities");

  return fc.tuple(modelsWithout(...unwanted), spellings, faults, fc.nat(999)).map((parts) => withFault(...parts));
}
