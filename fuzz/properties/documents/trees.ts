// A tree holds exactly its model, whether it was parsed or came from a DOM.
import assert from "node:assert/strict";
import { type Document, DOMImplementation, type Element, type Node } from "@xmldom/xmldom";
import fc from "fast-check";
import { fromDom } from "../../../dom/mod.ts";
import { canonicalizeToString, parse, type XmlElement } from "../../../mod.ts";
import { select } from "../../../xpath/mod.ts";
import { Dice } from "../../generators/dice.ts";
import { attributePairs } from "../../generators/dtd.ts";
import { formOf, formOfElement } from "../../generators/forms.ts";
import { elementsOf, type Model, type ModelElement, type ModelNode, qualifiedName } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { spell, spellings } from "../../generators/spelling.ts";
import { property } from "../property.ts";
import { kept, keptOf, modelOf } from "./information.ts";

const EVERYTHING = { algorithm: "c14n", comments: true } as const;
const EXCLUSIVE = { algorithm: "exc-c14n", comments: true } as const;
/** Keeps expanded names, and neither prefixes nor declarations. */
const NAMES_ONLY = { algorithm: "c14n2", comments: true, prefixRewrite: "sequential" } as const;
const XMLNS = "http://www.w3.org/2000/xmlns/";

function textOf(node: ModelNode): string {
  return node.kind === "element" ? node.children.map(textOf).join("") : node.kind === "text" ? node.value : "";
}

function checkElement(element: XmlElement, model: ModelElement): void {
  assert.equal(element.name, qualifiedName(model));
  assert.equal(element.textContent, textOf(model));
  assert.equal(canonicalizeToString(element, EXCLUSIVE), formOfElement(model, EXCLUSIVE));
  for (const { localName, namespace, value } of model.attributes) {
    assert.equal(element.getAttribute(localName, namespace), value);
  }

  for (const node of [...element.attributes, ...element.children]) assert(node.parent === element);
  const siblings = element.parent.type === "element"
    ? element.parent.elements(model.localName, model.namespace)
    : [element];
  assert(siblings.includes(element), "a node is not the same object each time");
}

export const trees = property("trees", fc.tuple(models, spellings, fc.nat(40)), ([model, spelling, first]) => {
  const { bytes, options } = spell(model, spelling);
  const document = parse(bytes, options);
  bytes.fill(0);

  // Nodes are made when they are asked for, so one is first reached without its ancestors.
  const expected = elementsOf(model.root);
  const at = first % expected.length;
  checkElement(select(document, `(//*)[${at + 1}]`)[0] as XmlElement, expected[at]);

  assert.deepEqual(kept(document.children.map(modelOf), EVERYTHING), keptOf(model, EVERYTHING));
  assert.equal(canonicalizeToString(document, EVERYTHING), formOf(model, EVERYTHING));
  select(document, "//*").forEach((element, i) => checkElement(element as XmlElement, expected[i]));
}, 2);

/** What a hand-built DOM has of the model's namespaces: declarations, only prefixes, or attributes without even those. */
type Care = "declarations" | "prefixes" | "none";

function domOf({ before, root, after }: Model, care: Care, dice: Dice): { document: Document; elements: Element[] } {
  const document = new DOMImplementation().createDocument(null, "");
  const elements: Element[] = [];

  function nodesOf(node: ModelNode): Node[] {
    if (node.kind === "comment") return [document.createComment(node.value)];
    if (node.kind === "instruction") return [document.createProcessingInstruction(node.target, node.value)];
    if (node.kind === "element") return [elementOf(node)];

    const characters = [...node.value];
    const head = characters.splice(0, dice.below(characters.length + 1)).join("");
    const isSection = dice.oneIn(2) && !head.includes("]]>");
    return [
      isSection ? document.createCDATASection(head) : document.createTextNode(head),
      document.createTextNode(characters.join("")),
    ];
  }

  function elementOf(model: ModelElement): Element {
    const element = document.createElementNS(model.namespace || null, qualifiedName(model));
    elements.push(element);
    const declarations = care === "declarations" ? attributePairs({ ...model, attributes: [] }) : [];
    for (const [name, uri] of declarations) element.setAttributeNS(XMLNS, name, uri);
    for (const attribute of dice.shuffle(model.attributes)) {
      const name = care === "none" && attribute.prefix !== "xml"
        ? dice.pick([attribute.localName, `p:${attribute.localName}`])
        : qualifiedName(attribute);
      element.setAttributeNS(
        attribute.namespace || null,
        attribute.namespace ? name : attribute.localName,
        attribute.value,
      );
    }
    for (const child of model.children.flatMap(nodesOf)) element.appendChild(child);
    return element;
  }

  for (const node of [...before, root, ...after].flatMap(nodesOf)) document.appendChild(node);
  return { document, elements };
}

const cares = fc.constantFrom<Care[]>("declarations", "prefixes", "none");

export const doms = property("doms", fc.tuple(models, cares, fc.nat()), ([model, care, seed]) => {
  const { document, elements } = domOf(model, care, new Dice(seed));
  const tree = fromDom(document);
  assert.deepEqual(kept(tree.children.map(modelOf), NAMES_ONLY), keptOf(model, NAMES_ONLY));
  if (care === "none") return "prefixes made up";

  const method = care === "declarations" ? EVERYTHING : EXCLUSIVE;
  assert.equal(canonicalizeToString(tree, method), formOf(model, method));
  const at = seed % elements.length;
  checkElement(fromDom(elements[at]), elementsOf(model.root)[at]);
}, 2);
