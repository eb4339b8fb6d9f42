// Checks of what the caller puts into a new Signature.
import { quote, tagOf, XmlError } from "../../base/error.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { idTest } from "../../canon/subset/ids.ts";
import { declarations, element } from "../../edit/markup.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { bindingsInScope } from "../../tree/namespace-nodes.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { tagOffsets } from "../../tree/offsets.ts";
import { elementsIn } from "../../tree/walks.ts";
import type { Policy } from "../policy.ts";
import { Targets } from "../references/targets.ts";
import { everySignature, isSigned } from "../template/earlier-signatures.ts";
import { parseIfXml } from "../verify/verified.ts";
import { withoutOuterDefault } from "./default-namespace.ts";
import type { SignOptions } from "./options.ts";
import type { ContentWriter } from "./transforms.ts";

/** As the content of a root element, markup that is not balanced can only be an error. */
export function contentWriter(
  options: SignOptions<string>,
  parent: ElementNode | undefined,
  policy: Policy,
): ContentWriter {
  const { prefix = "ds", signatureName } = options;
  const inherited = new Map((parent ? bindingsInScope(parent) : []).map(({ prefix, uri }) => [prefix, uri]));
  const scope = declarations([...inherited, [prefix, DSIG]]);

  const renamedTo = signatureName?.namespace ?? DSIG;
  const declaresDefault = prefix === "" || (renamedTo !== DSIG && renamedTo !== (inherited.get("") ?? ""));

  return (content, option) => {
    const markup = element("content", scope, content);
    try {
      const { root } = policy.parse(markup);
      return declaresDefault ? withoutOuterDefault(root, encodeUtf8(markup), prefix === "") : content;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      throw new XmlError(error.code, `The content of ${option} must be well-formed, balanced XML. ${error.message}`);
    }
  };
}

/** Content may repeat an ID within itself, as documents do. A reference to such an ID is refused later. */
export function checkNewIds(signature: ElementNode, options: SignOptions<string>): void {
  const { id, keyInfo, references = [], objects = [], idAttributes } = options;
  const given = new Set([{ id }, keyInfo, ...references, ...objects].map((each) => each?.id));
  const targets = new Targets(signature.document, idAttributes);
  const isId = idTest(idAttributes);

  for (const { attributes } of elementsIn(signature)) {
    for (const { localName, namespace, value } of attributes) {
      const bearers = isId(localName, namespace) ? targets.bearersOf(value) : [];
      if (bearers.length < 2) continue;
      if (given.has(value) || !signature.contains(bearers[0]) || !signature.contains(bearers.at(-1)!)) {
        throw new XmlError("selection", `The ID ${quote(value)} is already in the document, or is given twice`);
      }
    }
  }
}

/**
 * For each signature at or within a new one, the same as it stood when it was made. That was in the content of its
 * Object or KeyInfo as a document, or else in the one element of that content which holds it.
 */
export function enclosedOriginals(
  signature: ElementNode,
  enclosed: readonly ElementNode[],
  utf8: Uint8Array,
  policy: Policy,
): (ElementNode | undefined)[] {
  const originals = new Map<ElementNode, ElementNode>();
  function readAlone(top: ElementNode, start: "before" | "firstIn", end: "after" | "lastIn"): boolean {
    const inside = enclosed.filter((inner) => top.contains(inner));
    if (!inside.some(isSigned)) return true;

    const offsets = tagOffsets(top)!;
    const root = parseIfXml(utf8.subarray(offsets[start], offsets[end]), policy);
    const alone = root ? everySignature(root.document) : [];
    alone.forEach((original, i) => originals.set(inside[i], original));
    return alone.length === inside.length;
  }

  for (const holder of signature.elements()) {
    if (readAlone(holder, "firstIn", "lastIn")) continue;
    if (holder.elements().every((child) => readAlone(child, "before", "after"))) continue;
    const remedy = "have it declare the prefixes that it uses";
    throw new XmlError("selection", `Signing might break a signature in the content of ${tagOf(holder)}; ${remedy}`);
  }
  return enclosed.map((inner) => originals.get(inner));
}
