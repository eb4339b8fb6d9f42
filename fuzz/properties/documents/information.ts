// What a tree holds, in a form that can be compared with a model.
import type { CanonicalizeOptions, XmlChild, XmlNamespace } from "../../../mod.ts";
import { select } from "../../../xpath/mod.ts";
import { joinTexts, type Model, type ModelElement, type ModelNode, qualifiedName } from "../../generators/model.ts";

export function modelOf(node: XmlChild): ModelNode {
  if (node.type === "processing-instruction") return { kind: "instruction", target: node.target, value: node.value };
  if (node.type !== "element") return { kind: node.type, value: node.value };
  const { prefix, localName, namespace } = node;
  const bindings = (select(node, "namespace::*") as XmlNamespace[]).map(({ prefix, value }) =>
    [prefix, value] as const
  );
  return {
    kind: "element",
    prefix,
    localName,
    namespace,
    scope: [...new Map([["", ""], ...bindings]).entries()].filter(([prefix]) => prefix !== "xml"),
    attributes: node.attributes.map(({ prefix, localName, namespace, value }) => ({
      prefix,
      localName,
      namespace,
      value,
    })),
    children: node.children.map(modelOf),
  };
}

/** What a method is meant to keep of some nodes, in a form that can be compared. */
export function kept(nodes: ModelNode[], method: CanonicalizeOptions, preserving = false): unknown[] {
  const keepsScope = method.algorithm === "c14n" || method.algorithm === "c14n11";
  const nameOf = (named: Pick<ModelElement, "prefix" | "localName" | "namespace">): string =>
    `${named.namespace} ${method.prefixRewrite === "sequential" ? named.localName : qualifiedName(named)}`;
  return joinTexts(nodes.filter((node) => method.comments || node.kind !== "comment")).flatMap((node): unknown[] => {
    if (node.kind === "text" && method.trimText && !preserving) {
      return node.value.match(/[^ \t\r\n]([^]*[^ \t\r\n])?/g) ?? [];
    }
    if (node.kind !== "element") return [node.kind === "text" ? node.value : { ...node }];
    const space = node.attributes.find((attribute) => qualifiedName(attribute) === "xml:space")?.value;
    return [{
      name: nameOf(node),
      scope: keepsScope && new Map(node.scope.filter(([, uri]) => uri !== "")),
      attributes: new Map(node.attributes.map((attribute) => [nameOf(attribute), attribute.value])),
      children: kept(node.children, method, space ? space === "preserve" : preserving),
    }];
  });
}

export function keptOf({ before, root, after }: Model, method: CanonicalizeOptions): unknown[] {
  return kept([...before, root, ...after], method);
}
