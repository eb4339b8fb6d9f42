// Arbitrary models.
import fc from "fast-check";
import { allBut, type Feature } from "./features.ts";
import {
  elementsOf,
  joinTexts,
  type Model,
  type ModelAttribute,
  type ModelElement,
  type ModelLeaf,
  XML_URI,
} from "./model.ts";

/** An element before its prefixes are looked up. Any draft can be made into a well-formed element. */
interface Draft {
  kind: "element";
  prefix: string;
  localName: string;
  declarations: [string, string][];
  attributes: Omit<ModelAttribute, "namespace">[];
  children: (Draft | ModelLeaf)[];
}

/** Names that share starts and ends, straddle a word, and sort otherwise in UTF-16 than by code point. */
const COMMON_NAMES = [
  "a",
  "b",
  "ab",
  "abc",
  "abcd",
  "abce",
  "abcde",
  "B",
  "a-b",
  "a.1",
  "_",
  "é",
  "Id",
  "xmlnsx",
  "__proto__",
];
const RARE_NAMES = ["Ａ", "𐀀", "abcＡ", "abc𐀀", "文書", "a·\u0301"];
const PREFIXES = ["p", "q", "pq", "P", "n0", "é", "constructor"];
const URIS = ["urn:a", "urn:ab", "urn:b", "http://example.org/a", "http://example.org/a/b", "DAV:"];
export const ODD_URIS: readonly string[] = ["http://example.org/?a=1&b=2", "urn:Ａ", "urn:𐀀"];
const LONG_URIS = [`urn:${"u".repeat(300)}1`, `urn:${"u".repeat(300)}2`];
const BASES = ["a", "a/", "../b/", "/c/d", "http://example.org/e/f"];
/** These have no path, or a segment that comes to nothing. */
export const EMPTY_BASES: readonly string[] = ["", "..", "./g/../h", "?q"];
const TEXT_PIECES = [
  ..."ab <>&\"']-?%;#=/\t\n\r",
  "]]>",
  "  ",
  "\r\n",
  "p:a",
  "q:b ",
  "é",
  "€",
  "\xA0",
  "\x85",
  "plain text. ",
];

type Has = (feature: Feature) => boolean;
type Text = fc.Arbitrary<string>;

function between(min: number, max: number): Text {
  return fc.integer({ min, max }).map((code) => String.fromCodePoint(code));
}

/** A choice whose weight is false is never made. */
function weighted<T>(...choices: [number | false, fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof(...choices.flatMap(([weight, arbitrary]) => weight ? [{ weight, arbitrary }] : []));
}

function wordsOf(has: Has): Record<"text" | "name" | "prefix" | "uri", Text> {
  const rare = has("rare-characters");
  const among = (words: readonly string[]): Text =>
    fc.constantFrom(...words.filter((word) => has("non-ascii") || !/[^\0-~]/.test(word)));
  const anyPlane = fc.oneof(between(0x20, 0xd7ff), between(0xe000, 0xfffd), between(0x10000, 0x10ffff));
  const piece = weighted([8, among(TEXT_PIECES)], [rare && 1, anyPlane], [
    rare && 1,
    fc.constantFrom("\uFFFD", "\uFEFF", "\u2028", "請"),
  ]);
  const letter = fc.oneof(
    between(0x61, 0x7a),
    between(0x37f, 0x1fff),
    between(0x3001, 0xd7ff),
    between(0x10000, 0xeffff),
  );

  return {
    text: fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join("")),
    name: weighted(
      [40, among(COMMON_NAMES)],
      [rare && 10, fc.constantFrom(...RARE_NAMES)],
      [rare && 4, fc.string({ unit: letter, minLength: 1, maxLength: 5 }).map((letters) => `_${letters}`)],
      [has("long-names") && 1, fc.constant("n".repeat(300))],
    ),
    prefix: weighted([4, fc.constant("")], [6, among(PREFIXES)], [rare && 1, fc.constantFrom("Ａ", "𐀀")]),
    uri: weighted(
      [8, fc.constant("")],
      [48, among(URIS)],
      [has("odd-uris") && 2, among(ODD_URIS)],
      [has("long-names") && 1, among(LONG_URIS)],
    ),
  };
}

function xmlAttributesOf(has: Has): fc.Arbitrary<Draft["attributes"][0]> {
  const named = (localName: string, ...values: string[]): fc.Arbitrary<Draft["attributes"][0]> =>
    fc.constantFrom(...values).map((value) => ({ prefix: "xml", localName, value }));

  return weighted(
    [2, named("lang", "en", "de", "")],
    [2, named("space", "preserve", "default")],
    [4, named("base", ...BASES, ...has("empty-bases") ? EMPTY_BASES : [])],
    [1, named("id", "i")],
    [1, named("other", "x")],
  );
}

/** Lists of at most `maxLength` comments and instructions. */
function miscOf(has: Has, maxLength: number): fc.Arbitrary<ModelLeaf[]> {
  const { name, text } = wordsOf(has);
  const data = text.map((value) => value.replace(/\r/g, ""));
  const comment = data.map((value): ModelLeaf => ({ kind: "comment", value: value.replace(/-(?=-|$)/g, "- ") }));
  const instruction = fc.tuple(name, data).map(([target, value]): ModelLeaf => (
    { kind: "instruction", target, value: value.replace(/\?>/g, "? >").replace(/^[ \t\n]+/, "") }
  ));

  if (!has("comments") && !has("instructions")) return fc.constant([]);
  return fc.array(weighted([has("comments") && 1, comment], [has("instructions") && 1, instruction]), { maxLength });
}

function draftsOf(has: Has, depth: number): fc.Arbitrary<Draft> {
  const { text, name, prefix, uri } = wordsOf(has);
  const attribute = weighted(
    [12, fc.record({ prefix, localName: name, value: text })],
    [has("xml-attributes") && 5, xmlAttributesOf(has)],
  );
  const children: [number, fc.Arbitrary<Draft["children"]>][] = [
    [3, text.map((value) => [{ kind: "text", value }])],
    [2, miscOf(has, 1)],
  ];
  if (depth > 0) children.push([6, draftsOf(has, depth - 1).map((draft) => [draft])]);

  return fc.record({
    kind: fc.constant("element" as const),
    prefix,
    localName: name,
    declarations: fc.array(fc.tuple(prefix, uri), { maxLength: has("namespaces") ? 3 : 0 }),
    attributes: weighted(
      [30, fc.array(attribute, { maxLength: 4 })],
      [1, fc.array(attribute, { minLength: 20, maxLength: 30 })],
    ),
    children: fc.array(weighted(...children), { maxLength: 4 }).map((lists) => lists.flat()),
  });
}

/** Drops the prefixes that are not in scope, and the attributes that repeat. */
function complete(draft: Draft, outer: ReadonlyMap<string, string>): ModelElement {
  const scope = new Map([...outer, ...draft.declarations.filter(([prefix, uri]) => prefix === "" || uri !== "")]);
  const known = (prefix: string): string => prefix === "xml" || scope.has(prefix) ? prefix : "";
  const attributes = new Map<string, ModelAttribute>();
  for (const { localName, value, ...wanted } of draft.attributes) {
    const prefix = known(wanted.prefix);
    const namespace = prefix === "xml" ? XML_URI : prefix && scope.get(prefix)!;
    attributes.set(`${localName} ${namespace}`, { prefix, localName, namespace, value });
  }
  return {
    kind: "element",
    prefix: known(draft.prefix),
    localName: draft.localName,
    namespace: scope.get(known(draft.prefix))!,
    scope: [...scope],
    attributes: [...attributes.values()],
    children: joinTexts(draft.children.map((child) => child.kind === "element" ? complete(child, scope) : child)),
  };
}

/** No two elements may have the same xml:id (xml:id 1.0, 4). */
function numberIds(root: ModelElement): ModelElement {
  elementsOf(root).flatMap(({ attributes }) => attributes)
    .filter(({ prefix, localName }) => prefix === "xml" && localName === "id")
    .forEach((attribute, i) => attribute.value += i);
  return root;
}

function modelsOf(has: Has): fc.Arbitrary<Model> {
  return fc.record({
    before: miscOf(has, 2),
    root: draftsOf(has, 4).map((draft) => numberIds(complete(draft, new Map([["", ""]])))),
    after: miscOf(has, 2),
  });
}

/** Half of these hold little that a legacy encoding cannot. */
export function modelsWithout(...unwanted: Feature[]): fc.Arbitrary<Model> {
  return fc.oneof(
    modelsOf(allBut([...unwanted, "rare-characters", "odd-uris", "long-names"])),
    modelsOf(allBut(unwanted)),
  );
}

export const models: fc.Arbitrary<Model> = modelsWithout();
