// Checks of what the caller puts into a new Signature.
import { quote, XmlError } from "../../base/error.ts";
import { idTest } from "../../canon/subset/ids.ts";
import { bindingsInScope } from "../../tree/namespace-nodes.ts";
import { ElementNode } from "../../tree/nodes.ts";
import { DSIG } from "../algorithms.ts";
import type { Policy } from "../policy.ts";
import { Targets } from "../references/targets.ts";
import { everySignature } from "../template/earlier-signatures.ts";
import { parseIfXml } from "../verify/verified.ts";
import { declarations, element } from "./markup.ts";
import type { SignOptions } from "./options.ts";

/** As the content of a root element, markup that is not balanced can only be an error. */
export function checkContent(options: SignOptions, parent: ElementNode | undefined, policy: Policy): void {
  const { keyInfo, objects = [], prefix = "ds" } = options;
  const contents = objects.map(({ content }, i) => [`objects[${i}]`, content]);
  if (keyInfo?.content) contents.push(["keyInfo", keyInfo.content]);
  if (contents.length === 0) return;

  const inherited = (parent ? bindingsInScope(parent) : []).map(({ prefix, uri }) => [prefix, uri] as const);
  const scope = declarations([...inherited, [prefix, DSIG]]);
  for (const [option, content] of contents) {
    try {
      policy.parse(element("content", scope, content));
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      throw new XmlError(error.code, `The content of ${option} must be well-formed, balanced XML. ${error.message}`);
    }
  }
}

export function checkNewIds({ document, order, last }: ElementNode, { idAttributes }: SignOptions): void {
  const targets = new Targets(document, idAttributes);
  const isId = idTest(idAttributes);
  for (let at = order; at <= last; at++) {
    const node = document.nodeAt(at);
    for (const { localName, namespace, value } of node instanceof ElementNode ? node.attributes : []) {
      if (!isId(localName, namespace) || targets.bearersOf(value).length === 1) continue;
      throw new XmlError("selection", `The ID ${quote(value)} is already in the document, or is given twice`);
    }
  }
}

/** For each signature within a new one, the same as it stood in the document that is an Object's content, if any. */
export function enclosedOriginals(
  signature: ElementNode,
  enclosed: readonly ElementNode[],
  { objects = [] }: SignOptions,
  policy: Policy,
): (ElementNode | undefined)[] {
  const originals = new Map<ElementNode, ElementNode>();
  for (const [i, object] of signature.elements("Object", DSIG).entries()) {
    const inside = enclosed.filter((inner) => object.contains(inner));
    const root = inside.length > 0 ? parseIfXml(objects[i].content, policy) : undefined;
    if (root) everySignature(root.document).forEach((original, j) => originals.set(inside[j], original));
  }
  return enclosed.map((inner) => originals.get(inner));
}
