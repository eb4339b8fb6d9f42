import fc from "fast-check";

const joined = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((all) => all.join(""));
const SPELT = ["a", " ", "\n", "\t", "é", "😀", "'", "&#13;", "&#10;", "&#9;", "&amp;", "&lt;", "&gt;", "&quot;"];
const uris = fc.constantFrom("u:1", "u:2", "u:3");

const attributes = fc.record({
  "xmlns": fc.oneof(uris, fc.constant("")),
  "xmlns:p": uris,
  "xmlns:q": uris,
  "a": joined(...SPELT),
  "p:b": joined(...SPELT),
  "q:c": joined(...SPELT),
  "xml:lang": fc.constantFrom("en", ""),
  "xml:base": fc.constantFrom("u:/a/", "b/", "../c"),
}, { requiredKeys: [] }).map((all) => Object.entries(all).map(([name, value]) => ` ${name}="${value}"`).join(""));

const markup = fc.constantFrom("<!-- <c> -->", "<?p d ?>", "<![CDATA[<&]]>");

function elements(depth: number): fc.Arbitrary<string> {
  const child = fc.oneof(joined(...SPELT), markup, ...depth > 0 ? [elements(depth - 1), elements(depth - 1)] : []);
  return fc.tuple(fc.constantFrom("a", "p:a", "q:é"), attributes, fc.array(child, { maxLength: 3 }))
    .map(([name, attributes, children]) => `<${name}${attributes}>${children.join("")}</${name}>`);
}

/** Documents without a DTD, which each DOM's own parser reads by the standard. */
export const documents = fc.tuple(fc.constantFrom("", '<?xml version="1.0"?>\n', "<!--c-->\n<?p d?>"), elements(3))
  .map(([prolog, content]) => `${prolog}<r xmlns:p="u:1" xmlns:q="u:2">${content}</r>`);

interface Named {
  namespace: string;
  name: string;
}

/** An element to build by hand, without any declaration. Its few prefixes often clash. */
export interface Sketch extends Named {
  attributes: (Named & { value: string })[];
  children: (Sketch | string)[];
}

const texts = joined("a", "\r", "\n", "\t", "<", "&", '"', "]]>", "😀");
const names = fc.tuple(
  fc.oneof(uris, fc.constant("")),
  fc.constantFrom("", "p:", "ns1:"),
  fc.constantFrom("a", "b", "c"),
)
  .map(([namespace, prefix, localName]) => ({ namespace, name: (namespace && prefix) + localName }));

function sketchesOf(depth: number): fc.Arbitrary<Sketch> {
  const attribute = fc.tuple(names, texts).map(([name, value]) => ({ ...name, value }));
  const attributes = fc.uniqueArray(attribute, { selector: ({ name }) => name.at(-1) });
  const children = fc.array(depth > 0 ? fc.oneof(texts, sketchesOf(depth - 1)) : texts, { maxLength: 3 });
  return fc.tuple(names, attributes, children).map(([name, attributes, children]) => ({
    ...name,
    attributes,
    children,
  }));
}

export const sketches = sketchesOf(3);
