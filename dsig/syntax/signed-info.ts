// The syntax of a Signature (XML Signature 1.1, 4). Reading it runs nothing, and so is safe before authentication.
import { limitError } from "../../base/limits.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import {
  BASE64_TRANSFORM,
  DSIG,
  ENVELOPED_TRANSFORM,
  FILTER_TRANSFORM,
  type Hash,
  type SignatureMethod,
  XPATH_TRANSFORM,
} from "../algorithms.ts";
import { decodeBase64 } from "../base64.ts";
import { signatureError } from "../errors.ts";
import type { Policy } from "../policy.ts";
import { readCanonicalization } from "./canonicalization-method.ts";
import { readDigestMethod, readSignatureMethod } from "./crypto-methods.ts";
import { attributeOf, Children, textOf, unsupported } from "./elements.ts";

export type Transform =
  | { readonly kind: "enveloped" | "base64" }
  | { readonly kind: "canonicalize"; readonly options: CanonicalizeOptions }
  | { readonly kind: "xpath" | "filter"; readonly expressions: readonly ElementNode[] };

export interface Reference {
  readonly uri: string;
  readonly transforms: readonly Transform[];
  readonly hash: Hash;
  readonly digest: Uint8Array;
}

export interface SignedInfo {
  readonly element: ElementNode;
  readonly canonicalization: CanonicalizeOptions;
  readonly method: SignatureMethod;
  readonly references: readonly Reference[];
}

export function findSignatures(document: DocumentNode): ElementNode[] {
  return findElements(document, "Signature", DSIG);
}

export function readSignature(element: ElementNode, policy: Policy): [SignedInfo, value: Uint8Array<ArrayBuffer>] {
  const children = new Children(element),
    signedInfo = children.one("SignedInfo"),
    value = children.one("SignatureValue");
  children.optional("KeyInfo");
  children.any("Object");
  children.end();
  return [readSignedInfo(signedInfo, policy), decodeBase64(textOf(value), "The SignatureValue")];
}

export function readSignedInfo(element: ElementNode, policy: Policy): SignedInfo {
  const children = new Children(element);
  const canonicalizationMethod = children.one("CanonicalizationMethod"),
    signatureMethod = children.one("SignatureMethod");
  const references = children.any("Reference");
  children.end();
  if (references.length === 0) throw signatureError("The signature has no Reference, and so covers nothing");
  if (references.length > policy.limits.references) {
    throw limitError("The number of references", policy.limits, "references");
  }

  const canonicalization = readCanonicalization(canonicalizationMethod);
  if (!canonicalization) throw unsupported(canonicalizationMethod);
  const method = readSignatureMethod(signatureMethod, policy);
  return { element, canonicalization, method, references: references.map((child) => readReference(child, policy)) };
}

function readReference(element: ElementNode, policy: Policy): Reference {
  const children = new Children(element), transforms = children.optional("Transforms");
  const digestMethod = children.one("DigestMethod"), digestValue = children.one("DigestValue");
  children.end();
  return {
    uri: attributeOf(element, "URI"),
    transforms: transforms ? readTransforms(transforms, policy) : [],
    hash: readDigestMethod(digestMethod, policy),
    digest: decodeBase64(textOf(digestValue), "The DigestValue"),
  };
}

function readTransforms(element: ElementNode, policy: Policy): Transform[] {
  const children = new Children(element), transforms = children.any("Transform");
  children.end();
  if (transforms.length > policy.limits.transforms) {
    throw limitError("The number of transforms", policy.limits, "transforms");
  }
  return transforms.map((transform) => readTransform(transform, policy));
}

function readTransform(element: ElementNode, policy: Policy): Transform {
  const uri = attributeOf(element, "Algorithm"), options = readCanonicalization(element);
  if (options) return { kind: "canonicalize", options };
  if (uri === ENVELOPED_TRANSFORM) return { kind: "enveloped" };
  if (uri === BASE64_TRANSFORM) return { kind: "base64" };
  if (uri !== XPATH_TRANSFORM && uri !== FILTER_TRANSFORM) throw unsupported(element);

  policy.require("xpath", "An XPath transform");
  const isFilter = uri === FILTER_TRANSFORM, children = new Children(element, isFilter ? FILTER_TRANSFORM : DSIG);
  const expressions = [children.one("XPath"), ...isFilter ? children.any("XPath") : []];
  children.end();
  return { kind: isFilter ? "filter" : "xpath", expressions };
}
