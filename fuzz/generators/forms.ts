// The canonical forms of a model, written from the standards. No parser and none of the library's code has a part in it.
import { type Model, type ModelElement, type ModelNode, qualifiedName } from "./model.ts";

/** C14N 1.0, C14N 1.1, Exclusive C14N with no PrefixList, or C14N 2.0 with no trimming and no rewriting. */
export type Algorithm = "c14n" | "c14n11" | "exc-c14n" | "c14n2";

export const ALGORITHMS: readonly Algorithm[] = ["c14n", "c14n11", "exc-c14n", "c14n2"];

export interface Method {
  readonly algorithm: Algorithm;
  readonly comments: boolean;
  /** The PrefixList of Exclusive, with "" for the default namespace. */
  readonly listed?: readonly string[];
}

const ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};

/** Outside the document element, one line feed parts each node from the next (C14N 1.0, 2.3). */
export function formOf({ before, root, after }: Model, method: Method): string {
  return [...before, root, ...after]
    .map((node) => writeNode(node, new Map([["", ""]]), method))
    .filter((form) => form !== "")
    .join("\n");
}

/** For Exclusive and 2.0, in which an element inherits nothing from outside. */
export function formOfElement(root: ModelElement, method: Method): string {
  return formOf({ before: [], root, after: [] }, method);
}

function writeNode(node: ModelNode, written: ReadonlyMap<string, string>, method: Method): string {
  switch (node.kind) {
    case "element":
      return writeElement(node, written, method);
    case "text":
      return node.value.replace(/[&<>\r]/g, (character) => ESCAPES[character]);
    case "comment":
      return method.comments ? `<!--${node.value}-->` : "";
    case "instruction":
      return `<?${node.target}${node.value && " "}${node.value}?>`;
  }
}

/** `written` holds the bindings that the output has in scope. */
function writeElement(element: ModelElement, written: ReadonlyMap<string, string>, method: Method): string {
  const declarations = wantedBindings(element, method)
    .filter(([prefix, uri]) => written.get(prefix) !== uri)
    .sort(([a], [b]) => byCodePoint(a, b));
  const attributes = [...element.attributes]
    .sort((a, b) => byCodePoint(a.namespace, b.namespace) || byCodePoint(a.localName, b.localName));
  const pairs = [
    ...declarations.map(([prefix, uri]) => writePair(prefix ? `xmlns:${prefix}` : "xmlns", uri)),
    ...attributes.map((attribute) => writePair(qualifiedName(attribute), attribute.value)),
  ];

  const inner = new Map([...written, ...declarations]);
  const content = element.children.map((child) => writeNode(child, inner, method));
  return `<${qualifiedName(element)}${pairs.join("")}>${content.join("")}</${qualifiedName(element)}>`;
}

/** 1.0 and 1.1 want all that are in scope; the others only those that a name visibly uses (Exclusive C14N, 1.1). */
function wantedBindings(element: ModelElement, { algorithm, listed = [] }: Method): [string, string][] {
  if (algorithm === "c14n" || algorithm === "c14n11") return element.scope;

  const used = [element.prefix, ...element.attributes.map(({ prefix }) => prefix).filter((prefix) => prefix !== "")];
  return element.scope.filter(([prefix]) => used.includes(prefix) || listed.includes(prefix));
}

function writePair(name: string, value: string): string {
  return ` ${name}="${value.replace(/[&<"\t\n\r]/g, (character) => ESCAPES[character])}"`;
}

/** The order is that of code points, not of UTF-16 units (C14N 1.0, 2.2). */
function byCodePoint(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
