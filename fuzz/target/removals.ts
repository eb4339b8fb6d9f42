// A case with one feature taken out. If the target gets that right, `--without` the feature passes over the failure.
import type { Feature } from "../generators/features.ts";
import { copyOf, elementsOf, joinTexts, type Model, type ModelAttribute, type ModelNode } from "../generators/model.ts";
import { EMPTY_BASES, ODD_URIS } from "../generators/models.ts";
import { boundPrefixes, type Case, unbind } from "./shrink.ts";

export interface Removal extends Case {
  readonly feature: Feature;
}

/** All beyond ASCII, but for the few that models without rare characters have. */
const RARE = /[^\p{ASCII}é€\xA0\x85]/gu;

/** Those that leave the most to test come first. */
const CONTENT_REMOVERS = new Map<Feature, (model: Model) => Model>([
  [
    "odd-uris",
    (model) => mapStrings(model, (text) => ODD_URIS.includes(text) ? `urn:odd${ODD_URIS.indexOf(text)}` : text),
  ],
  ["empty-bases", (model) => dropAttributes(model, isEmptyBase)],
  ["long-names", (model) => mapStrings(model, (text) => text.replace(/(.)\1{99,}/, "$1"))],
  ["rare-characters", (model) => mapStrings(model, (text) => text.replace(RARE, inAscii))],
  ["xml-attributes", (model) => dropAttributes(model, ({ prefix }) => prefix === "xml")],
  ["comments", (model) => dropNodes(model, "comment")],
  ["instructions", (model) => dropNodes(model, "instruction")],
  ["non-ascii", (model) => mapStrings(model, (text) => text.replace(/\P{ASCII}/gu, inAscii))],
  ["namespaces", (model) => ({ ...model, root: boundPrefixes(model.root).reduce(unbind, model.root) })],
]);

/**
 * Spelling comes first, since a change to the model shifts the speller's dice and may only seem to mend a failure. It
 * goes backwards, because a feature of spelling is listed after the one that it is a part of.
 */
export function removalsFrom({ model, spelling }: Case): Removal[] {
  const ofSpelling = spelling.features.toReversed().map((feature) => ({
    feature: feature as Feature,
    model,
    spelling: { ...spelling, features: spelling.features.filter((other) => other !== feature) },
  }));
  const ofContent = Array.from(CONTENT_REMOVERS, ([feature, remove]) => ({ feature, model: remove(model), spelling }));

  return [...ofSpelling, ...ofContent.filter((removal) => JSON.stringify(removal.model) !== JSON.stringify(model))];
}

function inAscii(character: string): string {
  return `u${character.codePointAt(0)!.toString(16)}`;
}

function isEmptyBase({ prefix, localName, value }: ModelAttribute): boolean {
  return prefix === "xml" && localName === "base" && EMPTY_BASES.includes(value);
}

function mapStrings(model: Model, change: (text: string) => string): Model {
  return JSON.parse(JSON.stringify(model), (_, value) => typeof value === "string" ? change(value) : value);
}

function dropAttributes(model: Model, isUnwanted: (attribute: ModelAttribute) => boolean): Model {
  const copy = copyOf(model);
  for (const element of elementsOf(copy.root)) {
    element.attributes = element.attributes.filter((one) => !isUnwanted(one));
  }
  return copy;
}

function dropNodes(model: Model, unwanted: ModelNode["kind"]): Model {
  const isKept = ({ kind }: ModelNode): boolean => kind !== unwanted;
  const { before, root, after } = copyOf(model);

  for (const element of elementsOf(root)) element.children = joinTexts(element.children.filter(isKept));
  return { before: before.filter(isKept), root, after: after.filter(isKept) };
}
