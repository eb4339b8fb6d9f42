// Which namespace declarations a piece of XML has, and which elements need them.
import { NC_NAME } from "../../../base/characters.ts";
import { excerpt } from "../../../base/error.ts";
import { type ElementNode, type Parent, TextNode } from "../../../tree/nodes.ts";
import { elementsIn, selfAndAncestors } from "../../../tree/walks.ts";
import { type Effort, NODE_COST, nodesIn } from "../effort.ts";

/** A longer value is not taken for a QName or an XPath. */
const LONGEST_VALUE = 1000;
/** More than a real document has. */
const MOST_DECLARATIONS = 48;
const MOST_NAMED = 8;

const QNAME = /* @__PURE__ */ new RegExp(`^\\s*(${NC_NAME}):${NC_NAME}\\s*$`);
const PREFIX_IN_XPATH = /(?<![\w.-])[A-Za-z_][\w.-]*(?=:[^:/])/g;

export interface Declaration {
  readonly prefix: string;
  readonly uri: string;
}

export function isSame(a: Declaration, b: Declaration): boolean {
  return a.prefix === b.prefix && a.uri === b.uri;
}

export function isAmong(declarations: readonly Declaration[], declaration: Declaration): boolean {
  return declarations.some((each) => isSame(each, declaration));
}

export function distinct(declarations: Iterable<Declaration>): Declaration[] {
  const kept: Declaration[] = [];
  for (const each of declarations) if (kept.length < MOST_DECLARATIONS && !isAmong(kept, each)) kept.push(each);
  return kept;
}

export function attributeName({ prefix }: Pick<Declaration, "prefix">): string {
  return prefix ? `xmlns:${prefix}` : "xmlns";
}

/** For a message. */
export function listOf(names: readonly string[]): string {
  return [...new Set(names)].slice(0, MOST_NAMED).map(excerpt).join(", ");
}

/** What the name of an element, and the names of its attributes, need. */
export function neededBy(element: ElementNode): Declaration[] {
  const prefixed = element.attributes.filter(({ prefix }) => prefix !== "" && prefix !== "xml");
  return [element, ...prefixed].map(({ prefix, namespace }) => ({ prefix, uri: namespace }));
}

/** What an element and those around it need, so that no program can have added or moved it. */
export function pinnedAt(top: Parent | undefined): Declaration[] {
  return distinct(selfAndAncestors(top).reverse().flatMap(neededBy));
}

export function prefixOfQName(value: string): string | undefined {
  const prefix = value.length > LONGEST_VALUE ? undefined : QNAME.exec(value)?.[1];
  return prefix === "urn" ? undefined : prefix;
}

/** The prefixes that the attribute values and the text of an element seem to use. */
export function prefixesInValues(element: ElementNode): string[] {
  const first = element.last > element.order ? element.document.nodeAt(element.order + 1) : undefined;
  const text = first instanceof TextNode ? first.value : "";
  if (element.localName === "XPath") return text.slice(0, LONGEST_VALUE).match(PREFIX_IN_XPATH) ?? [];
  return [text, ...element.attributes.map(({ value }) => value)].flatMap((value) => prefixOfQName(value) ?? []);
}

/** The declarations of a document, and their uses. */
export class Usage {
  static readonly #known = new WeakMap<Parent, Usage>();

  readonly elements: readonly ElementNode[];
  /** Without those that undeclare the default namespace. */
  readonly declared: readonly Declaration[];
  readonly #neededByNames: readonly Declaration[];
  readonly #usersInValues = new Map<string, ElementNode[]>();

  private constructor(top: Parent) {
    this.elements = elementsIn(top);
    this.declared = distinct(this.elements.flatMap(({ declarations }) => declarations).filter(({ uri }) => uri !== ""));
    this.#neededByNames = distinct(this.elements.flatMap(neededBy));
    for (const element of this.elements) {
      for (const prefix of prefixesInValues(element)) {
        if (!this.#usersInValues.has(prefix)) this.#usersInValues.set(prefix, []);
        this.#usersInValues.get(prefix)!.push(element);
      }
    }
  }

  static of(top: Parent, effort: Effort): Usage {
    if (!Usage.#known.has(top)) {
      effort.spend(2 * NODE_COST * nodesIn(top));
      Usage.#known.set(top, new Usage(top));
    }
    return Usage.#known.get(top)!;
  }

  get prefixesInValues(): string[] {
    return [...this.#usersInValues.keys()].slice(0, MOST_DECLARATIONS);
  }

  isUsed(declaration: Declaration): boolean {
    return this.#usersInValues.has(declaration.prefix) || isAmong(this.#neededByNames, declaration);
  }

  usersOf(declaration: Declaration): ElementNode[] {
    const inNames = this.elements.filter((element) => isAmong(neededBy(element), declaration));
    return [...inNames, ...this.#usersInValues.get(declaration.prefix) ?? []];
  }
}
