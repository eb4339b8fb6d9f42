// Reading the elements of a Signature strictly. What a lax reader skips is where wrapping attacks hide.
import { isBlank, splitAtSpace } from "../../base/characters.ts";
import { quote, tagOf, XmlError } from "../../base/error.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { signatureError } from "../../keys/errors.ts";
import { type ElementNode, isElementNamed } from "../../tree/nodes.ts";

/** Takes the child elements one after another, in the order that the schema prescribes. */
export class Children {
  readonly #parent: ElementNode;
  readonly #namespace: string;
  readonly #elements: ElementNode[];
  #next = 0;

  constructor(parent: ElementNode, namespace: string = DSIG) {
    this.#parent = parent;
    this.#namespace = namespace;
    this.#elements = parent.elements();
    if (parent.children.some((child) => child.type === "text" && !isBlank(child.value))) {
      throw signatureError(`${tagOf(parent)} must not hold text`);
    }
  }

  optional(localName: string, namespace: string = this.#namespace): ElementNode | undefined {
    const element = this.#elements.at(this.#next);
    if (!isElementNamed(element, localName, namespace)) return undefined;
    this.#next++;
    return element;
  }

  one(localName: string): ElementNode {
    const element = this.optional(localName), found = this.#elements.at(this.#next);
    if (element) return element;
    const problem = found ? `has ${tagOf(found)} where ${localName} belongs` : `has no ${localName}`;
    throw signatureError(`${tagOf(this.#parent)} ${problem}; a child is missing, repeated or out of order`);
  }

  any(localName: string): ElementNode[] {
    const elements: ElementNode[] = [];
    for (let element; (element = this.optional(localName));) elements.push(element);
    return elements;
  }

  end(): void {
    const stray = this.#elements.at(this.#next);
    if (stray) throw signatureError(`${tagOf(stray)} is repeated, out of order or unknown in ${tagOf(this.#parent)}`);
  }
}

export function onlyChildren(element: ElementNode, localName: string): ElementNode[] {
  const children = new Children(element);
  const named = children.any(localName);
  children.end();
  return named;
}

/** The text of an element, joined across comments. */
export function textOf(element: ElementNode): string {
  if (element.elements().length > 0) throw signatureError(`${tagOf(element)} must hold text only`);
  return element.textContent;
}

/** The text of an element that holds one word or number. */
export function wordOf(element: ElementNode, pattern: RegExp): string {
  const word = splitAtSpace(textOf(element)).join(" ");
  if (!pattern.test(word)) throw signatureError(`${tagOf(element)} cannot be ${quote(word)}`);
  return word;
}

export function attributeOf(element: ElementNode, name: string): string {
  const value = element.getAttribute(name);
  if (value === undefined) throw signatureError(`${tagOf(element)} has no ${name} attribute`);
  return value;
}

export function describeAlgorithm(element: ElementNode): string {
  const uri = attributeOf(element, "Algorithm");
  const family = /xslt|md5|\bdsa/i.exec(uri)?.[0].toUpperCase();
  return `${element.localName} ${quote(uri)}${family ? ` (${family})` : ""}`;
}

export function unsupported(element: ElementNode, remedy = ""): XmlError {
  return new XmlError("policy", `The ${describeAlgorithm(element)} is not supported${remedy}`);
}
