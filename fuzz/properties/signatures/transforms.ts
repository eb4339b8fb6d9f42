// The XPath transforms run only after authentication, which no damaged signature passes. These are authentic.
import assert from "node:assert/strict";
import fc from "fast-check";
import { DigestError, verify } from "../../../dsig/mod.ts";
import { canonicalizeToString, parse, XmlError, type XmlNode } from "../../../mod.ts";
import { decode } from "../../../tests/support/expect.ts";
import { filter, hmacKey, reference, signature, xpath } from "../../../tests/support/templates.ts";
import { select } from "../../../xpath/mod.ts";
import { plainAttribute, qualifiedName } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { PLAIN, spell } from "../../generators/spelling.ts";
import { withIds } from "../inputs/ids.ts";
import { expressions, nodeExpressions, XPATH_NAMESPACES } from "../inputs/xpath.ts";
import { attempt, property } from "../property.ts";

const ALL_NODES = "(//. | //@* | //namespace::*)";
const DECLARATIONS = Object.entries(XPATH_NAMESPACES).map(([prefix, uri]) => ` xmlns:${prefix}="${uri}"`).join("");

const escapeText = (text: string): string => text.replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const operations = fc.array(fc.tuple(fc.constantFrom("intersect", "subtract", "union"), nodeExpressions), {
  minLength: 1,
  maxLength: 3,
});

/** The nodes that a transform must keep, by the words of its standard. */
function expectedNodes(document: XmlNode, transform: string | [string, string][]): XmlNode[] {
  const query = (expression: string): XmlNode[] => select(document, expression, { namespaces: XPATH_NAMESPACES });
  if (typeof transform === "string") return query(`${ALL_NODES}[self::node()[boolean(${transform})]]`);
  let kept = new Set(query(ALL_NODES));
  for (const [operation, expression] of transform) {
    const tops = new Set(query(expression));
    const isBelow = (node?: XmlNode): boolean => !!node && (tops.has(node) || isBelow(node.parent));
    const subtrees = new Set(query(ALL_NODES).filter(isBelow));
    kept = operation === "union"
      ? kept.union(subtrees)
      : operation === "subtract"
      ? kept.difference(subtrees)
      : kept.intersection(subtrees);
  }
  return [...kept];
}

export const transforms = property(
  "transforms",
  fc.tuple(models, fc.oneof(expressions, operations)),
  async ([original, transform]) => {
    const model = withIds(original);
    model.root.attributes.push(plainAttribute("Id", "a"));
    const { bytes, text } = spell(model, PLAIN);
    // In a signature, id() knows the customary IDs. Elsewhere it needs a DTD to name them.
    const document = parse(`<!DOCTYPE a [<!ATTLIST ${qualifiedName(model.root)} Id ID #IMPLIED>]>${text}`);

    const markup = typeof transform === "string"
      ? xpath(escapeText(transform))
      : filter(...transform.map(([operation, expression]): [string, string] => [operation, escapeText(expression)]));
    const xml = `<r${DECLARATIONS}>${signature(reference("model.xml", markup, "not the content"))}</r>`;
    const error = await attempt(() => verify(xml, { hmacKey, allow: ["xpath"], resolveReference: () => bytes }));
    const nodes = await attempt(() => expectedNodes(document, transform));
    if (
      nodes instanceof XmlError || (error instanceof XmlError && /^(limit|selection)$/.test(error.code))
    ) return "refused";
    assert(error instanceof DigestError, String(error));
    assert.equal(decode(error.untrustedBytes), canonicalizeToString(document, { nodes }));
  },
);
