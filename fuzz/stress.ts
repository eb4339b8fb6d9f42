// Documents built to cost much. The tests count the work on them, and the benchmark times it.
import { canonicalize, type CanonicalizeOptions, parse } from "../mod.ts";
import { ChunkedCanonicalizer } from "../canon/chunked.ts";
import { select } from "../xpath/mod.ts";

interface Stress {
  readonly xml: string;
  readonly options?: CanonicalizeOptions;
  /** Selects the node-set, which needs a tree. */
  readonly xpath?: string;
}

const MIB = 1024 * 1024;
const EXCLUSIVE = { algorithm: "exc-c14n" } as const;
const SUBTREE = "(//. | //@* | //namespace::*)[ancestor-or-self::b]";

const each = (count: number, piece: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => piece(i)).join("");
const withDtd = (declarations: string, root: string): string => `<!DOCTYPE a [${declarations}]>${root}`;
const padding = (bytes: number): string => `<!--${" ".repeat(bytes)}-->`;

/** Under the limits. Each is made at size 1 and at size 10. */
export const GROWING: Record<string, (size: number) => Stress> = {
  "attributes in reverse order": (n) => ({ xml: `<a${each(990 * n, (i) => ` a${99_999 - i}=""`)}/>` }),
  "declarations in scope": (n) => ({
    xml: `<a${each(990 * n, (i) => ` xmlns:p${i}="u:${i}"`)}>${each(990 * n, (i) => `<p${i}:b xmlns:q="u:q"/>`)}</a>`,
    options: EXCLUSIVE,
  }),
  "subtrees under declarations": (n) => ({
    xml: `<a${each(990 * n, (i) => ` xmlns:p${i}="u:${i}"`)}>${"<b/>".repeat(990 * n)}</a>`,
    options: { ...EXCLUSIVE, include: [{ localName: "b" }] },
  }),
  "distinct names": (n) => ({ xml: `<a>${each(5000 * n, (i) => `<p${i}:b${i} xmlns:p${i}="u:${i}"/>`)}</a>` }),
  "names that share most bytes": (n) => ({
    xml: `<a>${each(2000 * n, (i) => `<${"n".repeat(60)}${i}${"n".repeat(60)}/>`)}</a>`,
  }),
  "names too long for V8 to hash": (n) => ({
    xml: withDtd(each(30 * n, (i) => `<!ENTITY ${"e".repeat(17_000)}${1000 + i} "">`), "<a/>"),
  }),
  "one long value": (n) => ({ xml: `<a b="${"value &amp; ".repeat(20_000 * n)}"/>` }),
  "one long comment": (n) => ({
    xml: `<a><!--${"- comment\r\n".repeat(20_000 * n)}--></a>`,
    options: { comments: true },
  }),
  "one long DTD": (n) => ({
    xml: withDtd(each(2000 * n, (i) => `<!ENTITY e${i} "v"><!ATTLIST b${i} c CDATA "&e${i};">`), "<a/>"),
  }),
  "white space to trim": (n) => ({
    xml: `<a>x${" ".repeat(200_000 * n)}y</a>`,
    options: { algorithm: "c14n2", trimText: true },
  }),
  "depth": (n) => ({
    xml: each(200 * n, (i) => `<a xmlns:p${i}="u:${i}">`) + "</a>".repeat(200 * n),
    options: EXCLUSIVE,
  }),
  "node-set of a wide document": (n) => ({
    xml: `<a xmlns:p="u:p">${'<b c="d"><e/></b><f/>'.repeat(1000 * n)}</a>`,
    xpath: SUBTREE,
  }),
  "node-set of a deep document": (n) => ({
    xml: `<b>${'<a c="d">'.repeat(200 * n)}${"</a>".repeat(200 * n)}</b>`,
    xpath: SUBTREE,
  }),
};

function explosion(leaf: string, sign: "&" | "%"): string {
  const [kind, reference] = sign === "%" ? ["% ", "&#37;"] : ["", "&"];
  return `<!ENTITY ${kind}e0 "${leaf}">${
    each(12, (i) => `<!ENTITY ${kind}e${i + 1} "${`${reference}e${i};`.repeat(10)}">`)
  }`;
}

/** Past a limit. */
export const EXCESSIVE: Record<string, () => Stress> = {
  "nested entities": () => ({ xml: withDtd(explosion("<b/>", "&"), `${padding(4 * MIB)}<a>&e12;</a>`) }),
  "nested entities in a value": () => ({ xml: withDtd(explosion("x", "&"), '<a b="&e12;"/>') }),
  "entities that expand to nothing": () => ({ xml: withDtd(explosion("", "&"), "<a>&e12;</a>") }),
  "parameter entities": () => ({ xml: withDtd(`${explosion("", "%")}%e12;`, "<a/>") }),
  "one entity many times": () => ({
    xml: withDtd(`<!ENTITY e "${"<b/>".repeat(25_000)}">`, `<a>${"&e;".repeat(100_000)}</a>`),
  }),
  "a long default attribute": () => ({
    xml: withDtd(`<!ATTLIST b c CDATA "${"x".repeat(200_000)}">`, `<a>${"<b/>".repeat(100_000)}</a>`),
  }),
  "default declarations": () => ({
    xml: withDtd(`<!ATTLIST a${each(9000, (i) => ` xmlns:p${i} CDATA "u:${i}"`)}>`, padding(MIB) + "<a>".repeat(2000)),
  }),
  "a long URI that Exclusive repeats": () => ({
    xml: `<a xmlns:p="u:${"x".repeat(200_000)}">${"<p:b/>".repeat(100_000)}</a>`,
    options: EXCLUSIVE,
  }),
  "two long URIs to sort by": () => ({
    xml: `<a${each(2, (i) => ` xmlns:p${i}="u:${"x".repeat(100_000)}${i}"`)}>${
      '<b p0:c="" p1:c=""/>'.repeat(50_000)
    }</a>`,
  }),
  "a long inherited attribute": () => ({
    xml: `<a xml:lang="${"x".repeat(200_000)}">${"<b/>".repeat(100_000)}</a>`,
    options: { include: [{ localName: "b" }] },
  }),
  "depth": () => ({ xml: "<a>".repeat(MIB) }),
  "depth of a content model": () => ({ xml: withDtd(`<!ELEMENT a ${"(".repeat(10 * MIB)}`, "") }),
  "attributes": () => ({ xml: `<a${each(200_000, (i) => ` a${i}=""`)}/>` }),
  "a long name": () => ({ xml: `<${"a".repeat(10 * MIB)}/>` }),
  "a long comment": () => ({ xml: `${padding(65 * MIB)}<a/>` }),
  "a cubic XPath": () => ({
    xml: `<a>${"<b/>".repeat(20_000)}</a>`,
    xpath: "//b[following::b[count(following::b) < 0]]",
  }),
  "namespace nodes": () => ({
    xml: `<a${each(5000, (i) => ` xmlns:p${i}="u:${i}"`)}>${"<b/>".repeat(50_000)}</a>`,
    xpath: "//namespace::*",
  }),
};

const CHUNK = 1024;

type Route = (bytes: Uint8Array, stress: Stress) => unknown;

function inChunks(bytes: Uint8Array, { options = {} }: Stress): void {
  const canonicalizer = new ChunkedCanonicalizer(options);
  for (let at = 0; at < bytes.length; at += CHUNK) for (const _ of canonicalizer.push(bytes.subarray(at, at + CHUNK)));
  for (const _ of canonicalizer.end());
}

function throughTree(bytes: Uint8Array, { options, xpath }: Stress): Uint8Array {
  const document = parse(bytes);
  return canonicalize(document, xpath ? { nodes: select(document, xpath) } : options);
}

/** For each route that can take the document, a function that does. */
export function routesOf(stress: Stress): [name: string, run: () => unknown][] {
  const routes: Record<string, Route> = stress.xpath
    ? { tree: throughTree }
    : { "one call": (bytes) => canonicalize(bytes, stress.options), "1 KB chunks": inChunks, tree: throughTree };
  const bytes = new TextEncoder().encode(stress.xml);
  return Object.entries(routes).map(([name, route]) => [name, () => route(bytes, stress)]);
}
