// A document as its information, apart from any spelling. It is plain data, so that a failing case can be saved.
import fc from "fast-check";

export const XML_URI = "http://www.w3.org/XML/1998/namespace";

interface ModelAttribute {
  prefix: string;
  localName: string;
  namespace: string;
  value: string;
}

export interface ModelElement {
  kind: "element";
  prefix: string;
  localName: string;
  namespace: string;
  /** Every prefix in scope but xml, with "" for the default namespace, whose URI is "" if there is none. */
  scope: [prefix: string, uri: string][];
  attributes: ModelAttribute[];
  children: ModelNode[];
}

type ModelLeaf = { kind: "text" | "comment"; value: string } | {
  kind: "instruction";
  target: string;
  value: string;
};
export type ModelNode = ModelElement | ModelLeaf;

export interface Model {
  before: ModelLeaf[];
  root: ModelElement;
  after: ModelLeaf[];
}

/** An element before its prefixes are looked up. Any draft can be made into a well-formed element. */
interface Draft {
  kind: "element";
  prefix: string;
  localName: string;
  declarations: [string, string][];
  attributes: Omit<ModelAttribute, "namespace">[];
  children: (Draft | ModelLeaf)[];
}

export function qualifiedName({ prefix, localName }: { prefix: string; localName: string }): string {
  return prefix ? `${prefix}:${localName}` : localName;
}

export function elementsOf(element: ModelElement): ModelElement[] {
  return [element, ...element.children.flatMap((child) => child.kind === "element" ? elementsOf(child) : [])];
}

/** Joins adjacent texts, and drops empty ones. */
export function joinTexts(nodes: ModelNode[]): ModelNode[] {
  const joined: ModelNode[] = [];
  for (const node of nodes) {
    const last = joined.at(-1);
    if (node.kind === "text" && last?.kind === "text") {
      joined[joined.length - 1] = { ...last, value: last.value + node.value };
    } else if (node.kind !== "text" || node.value !== "") joined.push(node);
  }
  return joined;
}

const between = (min: number, max: number): fc.Arbitrary<string> =>
  fc.integer({ min, max }).map((code) => String.fromCodePoint(code));
const weighted = <T>(...choices: [number, fc.Arbitrary<T>][]): fc.Arbitrary<T> =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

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
const RARE_NAMES = ["Ａ", "𐀀", "abcＡ", "abc𐀀", "文書", "a·\u0301", "n".repeat(300)];
const PREFIXES = ["p", "q", "pq", "P", "n0", "é", "constructor"];
const URIS = ["urn:a", "urn:ab", "urn:b", "http://example.org/a", "http://example.org/a/b", "DAV:"];
const RARE_URIS = [
  "http://example.org/?a=1&b=2",
  "urn:Ａ",
  "urn:𐀀",
  `urn:${"u".repeat(300)}1`,
  `urn:${"u".repeat(300)}2`,
];
const BASES = ["", "a", "a/", "../b/", "..", "/c/d", "http://example.org/e/f", "./g/../h", "?q"];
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

/** With `narrow`, there is little that a legacy encoding cannot hold. */
function parts(narrow: boolean): { element: fc.Arbitrary<Draft>; misc: fc.Arbitrary<ModelLeaf> } {
  const rare = narrow ? 0 : 1;
  const anyPlane = fc.oneof(between(0x20, 0xd7ff), between(0xe000, 0xfffd), between(0x10000, 0x10ffff));
  const piece = weighted([8, fc.constantFrom(...TEXT_PIECES)], [rare, anyPlane], [
    rare,
    fc.constantFrom("\uFFFD", "\uFEFF", "\u2028", "請"),
  ]);
  const text = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(""));
  const letter = fc.oneof(
    between(0x61, 0x7a),
    between(0x37f, 0x1fff),
    between(0x3001, 0xd7ff),
    between(0x10000, 0xeffff),
  );
  const name = weighted(
    [10, fc.constantFrom(...COMMON_NAMES)],
    [3 * rare, fc.constantFrom(...RARE_NAMES)],
    [rare, fc.string({ unit: letter, minLength: 1, maxLength: 5 }).map((letters) => `_${letters}`)],
  );
  const prefix = weighted([4, fc.constant("")], [6, fc.constantFrom(...PREFIXES)], [rare, fc.constantFrom("Ａ", "𐀀")]);
  const uri = weighted([2, fc.constant("")], [12, fc.constantFrom(...URIS)], [rare, fc.constantFrom(...RARE_URIS)]);
  const xmlAttribute = (localName: string, ...values: string[]): fc.Arbitrary<Draft["attributes"][0]> =>
    fc.constantFrom(...values).map((value) => ({ prefix: "xml", localName, value }));
  const attribute = weighted(
    [12, fc.record({ prefix, localName: name, value: text })],
    [1, xmlAttribute("lang", "en", "de", "")],
    [1, xmlAttribute("space", "preserve", "default")],
    [2, xmlAttribute("base", ...BASES)],
    [1, fc.oneof(xmlAttribute("id", "i", "j"), xmlAttribute("other", "x"))],
  );

  const misc = fc.oneof(
    text.map((value): ModelLeaf => ({ kind: "comment", value: value.replace(/\r/g, "").replace(/-(?=-|$)/g, "- ") })),
    fc.tuple(name, text).map(([target, value]): ModelLeaf => (
      { kind: "instruction", target, value: value.replace(/\r/g, "").replace(/\?>/g, "? >").replace(/^[ \t\n]+/, "") }
    )),
  );
  const textNode = text.map((value): ModelLeaf => ({ kind: "text", value }));
  const elementOf = (depth: number): fc.Arbitrary<Draft> =>
    fc.record({
      kind: fc.constant("element" as const),
      prefix,
      localName: name,
      declarations: fc.array(fc.tuple(prefix, uri), { maxLength: 3 }),
      attributes: weighted([30, fc.array(attribute, { maxLength: 4 })], [
        1,
        fc.array(attribute, { minLength: 20, maxLength: 30 }),
      ]),
      children: fc.array(
        weighted<Draft | ModelLeaf>(
          [3, textNode],
          [1, misc],
          ...depth > 0 ? [[5, elementOf(depth - 1)] as [number, fc.Arbitrary<Draft>]] : [],
        ),
        { maxLength: 4 },
      ),
    });
  return { element: elementOf(4), misc };
}

/** Drops the prefixes that are not in scope, and the attributes that repeat. */
function complete(draft: Draft, outer: ReadonlyMap<string, string>): ModelElement {
  const scope = new Map([...outer, ...draft.declarations.filter(([prefix, uri]) => prefix === "" || uri !== "")]);
  const known = (prefix: string): string => prefix === "xml" || scope.has(prefix) ? prefix : "";
  const attributes = new Map<string, ModelAttribute>();
  for (const { localName, value, ...wanted } of draft.attributes) {
    const prefix = known(wanted.prefix), namespace = prefix === "xml" ? XML_URI : prefix && scope.get(prefix)!;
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

function modelsOf(narrow: boolean): fc.Arbitrary<Model> {
  const { element, misc } = parts(narrow), around = fc.array(misc, { maxLength: 2 });
  return fc.record({
    before: around,
    root: element.map((draft) => complete(draft, new Map([["", ""]]))),
    after: around,
  });
}

export const narrowModels: fc.Arbitrary<Model> = modelsOf(true);
export const models: fc.Arbitrary<Model> = fc.oneof(narrowModels, modelsOf(false));
