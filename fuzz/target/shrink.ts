// Each try starts a program, so this takes the largest steps first, and needs far fewer tries than fast-check would.
import {
  elementsOf,
  joinTexts,
  type Model,
  type ModelElement,
  type ModelLeaf,
  type ModelNode,
} from "../generators/model.ts";
import type { Spelling } from "../generators/spelling.ts";

export interface Case {
  readonly model: Model;
  readonly spelling: Spelling;
}

/** A change to the model shifts the speller's dice, so a step that seems to mend the failure gets further throws. */
const THROWS = [1, 4, 12];

/** Returns the smallest case that it has found to fail by the time `end`. */
export async function shrink(first: Case, fails: (each: Case) => Promise<boolean>, end: number): Promise<Case> {
  let best = first;

  async function take({ model, spelling }: Case, throws: number): Promise<boolean> {
    for (let i = 0; i < throws && performance.now() < end; i++) {
      const candidate = { model, spelling: { ...spelling, seed: spelling.seed + i } };
      if (!await fails(candidate)) continue;
      best = candidate;
      return true;
    }
    return false;
  }

  for (const throws of THROWS) {
    let before: Case | undefined;
    while (before !== best) {
      before = best;
      for (let steps = smallerCases(best), at = 0; at < steps.length;) {
        if (await take(steps[at], throws)) steps = smallerCases(best);
        else at++;
      }
    }
  }
  return best;
}

function smallerCases({ model, spelling }: Case): Case[] {
  const { before, root, after } = model;
  const models: Model[] = [
    ...shorter(before, smallerLeaves).map((before) => ({ ...model, before })),
    ...shorter(after, smallerLeaves).map((after) => ({ ...model, after })),
    ...smallerElements(root).map((root) => ({ ...model, root })),
    ...boundPrefixes(root).map((prefix) => ({ ...model, root: unbind(root, prefix) })),
  ];

  return [
    ...shorter(spelling.features).map((features) => ({ model, spelling: { ...spelling, features } })),
    ...models.map((model) => ({ model, spelling })),
  ];
}

/** The list without all, half, a quarter and so on of its items, and then with one item made smaller. */
function shorter<Item>(items: readonly Item[], smaller: (item: Item) => Item[] = () => []): Item[][] {
  const lists: Item[][] = [];
  for (let size = items.length; size > 0; size >>= 1) {
    for (let at = 0; at < items.length; at += size) lists.push(items.toSpliced(at, size));
  }
  return [...lists, ...items.flatMap((item, at) => smaller(item).map((each) => items.with(at, each)))];
}

function shorterTexts(text: string): string[] {
  return shorter([...text]).map((characters) => characters.join(""));
}

function smallerLeaves(leaf: ModelLeaf): ModelLeaf[] {
  const forbidden = { text: /^$/, comment: /--|-$/, instruction: /\?>|^[ \t\n]/ }[leaf.kind];
  const leaves = shorterTexts(leaf.value).filter((value) => !forbidden.test(value)).map((value) => ({
    ...leaf,
    value,
  }));
  return leaf.kind === "instruction" && leaf.target !== "a" ? [...leaves, { ...leaf, target: "a" }] : leaves;
}

/** Each element holds its whole scope, so a child can take its parent's place. */
function smallerElements(element: ModelElement): ModelElement[] {
  const smallerNodes = (node: ModelNode): ModelNode[] =>
    node.kind === "element" ? smallerElements(node) : smallerLeaves(node);
  const isTaken = element.attributes.some(({ localName }) => localName === "a");
  const attributeLists = shorter(element.attributes, (attribute) =>
    attribute.prefix === "xml" ? [] : [
      ...shorterTexts(attribute.value).map((value) => ({ ...attribute, value })),
      ...isTaken ? [] : [{ ...attribute, localName: "a" }],
    ]);

  return [
    ...element.children.filter((child) => child.kind === "element"),
    ...shorter(element.children, smallerNodes).map((children) => ({ ...element, children: joinTexts(children) })),
    ...attributeLists.map((attributes) => ({ ...element, attributes })),
    ...element.localName === "a" ? [] : [{ ...element, localName: "a" }],
  ];
}

export function boundPrefixes(root: ModelElement): string[] {
  const bindings = elementsOf(root).flatMap(({ scope }) => scope);
  return [...new Set(bindings.flatMap(([prefix, uri]) => uri ? [prefix] : []))];
}

/** Takes a prefix out of a subtree, with the attributes that have it. */
export function unbind(element: ModelElement, unwanted: string): ModelElement {
  const scope = new Map([["", ""], ...element.scope.filter(([prefix]) => prefix !== unwanted)]);
  const prefix = element.prefix === unwanted ? "" : element.prefix;

  return {
    ...element,
    prefix,
    namespace: scope.get(prefix)!,
    scope: [...scope],
    attributes: element.attributes.filter(({ prefix }) => prefix === "" || prefix !== unwanted),
    children: element.children.map((child) => child.kind === "element" ? unbind(child, unwanted) : child),
  };
}
