// The syntax of a Reference (XML Signature 1.1, 4.4.3).
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { type DigestName, DSIG } from "../../keys/algorithms.ts";
import { decodeBase64 } from "../../keys/base64.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import {
  BASE64_TRANSFORM,
  ENVELOPED_TRANSFORM,
  FILTER_TRANSFORM,
  TOKEN_TRANSFORM,
  WSSE,
  XPATH_TRANSFORM,
} from "../algorithms.ts";
import type { OwnTransform, Policy } from "../policy.ts";
import { readCanonicalization, readCanonicalizationMethod } from "./canonicalization-method.ts";
import { readDigestMethod } from "./crypto-methods.ts";
import { attributeOf, Children, onlyChildren, textOf, unsupported } from "./elements.ts";

export type TransformStep =
  | { readonly kind: "enveloped" | "base64" }
  | { readonly kind: "canonicalize" | "token"; readonly options: CanonicalizeOptions }
  | { readonly kind: "xpath" | "filter"; readonly expressions: readonly ElementNode[] }
  | { readonly kind: "own"; readonly run: OwnTransform; readonly element: ElementNode };

/** How a reference comes by its bytes. */
export interface Recipe {
  readonly uri: string | undefined;
  readonly transforms: readonly TransformStep[];
}

export interface Reference extends Recipe {
  readonly id: string | undefined;
  readonly type: string | undefined;
  readonly hash: DigestName;
  readonly digest: Uint8Array;
}

interface ReferenceParts {
  readonly transforms: ElementNode | undefined;
  readonly digestMethod: ElementNode;
  readonly digestValue: ElementNode;
}

export function partsOfReference(element: ElementNode): ReferenceParts {
  const children = new Children(element);
  const transforms = children.optional("Transforms");
  const digestMethod = children.one("DigestMethod");
  const digestValue = children.one("DigestValue");
  children.end();

  return { transforms, digestMethod, digestValue };
}

export function readReference(element: ElementNode, policy: Policy): Reference {
  const parts = partsOfReference(element);
  return {
    ...readRecipe(element, policy, parts),
    id: element.getAttribute("Id"),
    type: element.getAttribute("Type"),
    hash: readDigestMethod(parts.digestMethod, policy),
    digest: decodeBase64(textOf(parts.digestValue), "The DigestValue"),
  };
}

export function readRecipe(element: ElementNode, policy: Policy, parts = partsOfReference(element)): Recipe {
  const transforms = parts.transforms ? onlyChildren(parts.transforms, "Transform") : [];
  policy.checkCount("transforms", transforms.length);
  return { uri: element.getAttribute("URI"), transforms: transforms.map((child) => readTransform(child, policy)) };
}

function readTransform(element: ElementNode, policy: Policy): TransformStep {
  const options = readCanonicalization(element);
  if (options) return { kind: "canonicalize", options };

  const uri = attributeOf(element, "Algorithm");
  if (uri === ENVELOPED_TRANSFORM) return { kind: "enveloped" };
  if (uri === BASE64_TRANSFORM) return { kind: "base64" };
  if (uri === TOKEN_TRANSFORM) {
    const parameters = new Children(element, WSSE).one("TransformationParameters");
    return {
      kind: "token",
      options: readCanonicalizationMethod(new Children(parameters).one("CanonicalizationMethod")),
    };
  }
  if (uri !== XPATH_TRANSFORM && uri !== FILTER_TRANSFORM) {
    const run = policy.transforms.get(uri);
    if (!run) throw unsupported(element, "; the option transforms can supply it");
    return { kind: "own", run, element };
  }

  policy.require("xpath", "An XPath transform");
  const isFilter = uri === FILTER_TRANSFORM;
  const children = new Children(element, isFilter ? FILTER_TRANSFORM : DSIG);
  const expressions = [children.one("XPath"), ...isFilter ? children.any("XPath") : []];
  children.end();
  return { kind: isFilter ? "filter" : "xpath", expressions };
}
