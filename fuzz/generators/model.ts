// A document as its information, apart from any spelling. It is plain data, so that a failing case can be saved.

export const XML_URI = "http://www.w3.org/XML/1998/namespace";

export interface ModelAttribute {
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

export type ModelLeaf = { kind: "text" | "comment"; value: string } | {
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

/** A copy that may be changed. */
export function copyOf(model: Model): Model {
  return JSON.parse(JSON.stringify(model));
}

export function plainAttribute(localName: string, value: string): ModelAttribute {
  return { prefix: "", localName, namespace: "", value };
}
