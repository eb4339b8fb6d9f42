// The syntax of a Signature (XML Signature 1.1, 4). Reading it runs nothing, and so is safe before authentication.
import type { CanonicalizeOptions, Name } from "../../canon/options.ts";
import { DSIG, type ForeignMethod, type SignatureMethod } from "../../keys/algorithms.ts";
import { decodeBase64 } from "../../keys/base64.ts";
import { signatureError } from "../../keys/errors.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import type { Policy } from "../policy.ts";
import { readCanonicalizationMethod } from "./canonicalization-method.ts";
import { readSignatureMethod } from "./crypto-methods.ts";
import { Children, textOf } from "./elements.ts";
import { readReference, type Reference } from "./reference.ts";

export const SIGNATURE_NAME: Name = { localName: "Signature", namespace: DSIG };

/** The elements of a SignedInfo, in their places. None of their algorithms has been judged. */
export interface SignedInfoParts {
  readonly signedInfo: ElementNode;
  readonly canonicalizationMethod: ElementNode;
  readonly signatureMethod: ElementNode;
  readonly references: readonly ElementNode[];
}

export interface SignatureParts extends SignedInfoParts {
  readonly signature: ElementNode;
  readonly signatureValue: ElementNode;
  readonly keyInfo: ElementNode | undefined;
  readonly objects: readonly ElementNode[];
}

export interface SignedInfo {
  readonly canonicalization: CanonicalizeOptions;
  readonly method: SignatureMethod | ForeignMethod;
  readonly references: readonly Reference[];
}

export function findSignatures(document: DocumentNode, { localName, namespace }: Name = SIGNATURE_NAME): ElementNode[] {
  return findElements(document, localName, namespace);
}

export function partsOfSignature(signature: ElementNode): SignatureParts {
  const children = new Children(signature);
  const signedInfo = children.one("SignedInfo");
  const signatureValue = children.one("SignatureValue");
  const keyInfo = children.optional("KeyInfo");
  const objects = children.any("Object");
  children.end();

  return { ...partsOfSignedInfo(signedInfo), signature, signatureValue, keyInfo, objects };
}

export function partsOfSignedInfo(signedInfo: ElementNode): SignedInfoParts {
  const children = new Children(signedInfo);
  const canonicalizationMethod = children.one("CanonicalizationMethod");
  const signatureMethod = children.one("SignatureMethod");
  const references = children.any("Reference");
  children.end();

  if (references.length === 0) throw signatureError("The signature has no Reference");
  return { signedInfo, canonicalizationMethod, signatureMethod, references };
}

export function readSignedInfo(parts: SignedInfoParts, policy: Policy): SignedInfo {
  policy.checkCount("references", parts.references.length);
  return {
    canonicalization: readCanonicalizationMethod(parts.canonicalizationMethod),
    method: readSignatureMethod(parts.signatureMethod, policy),
    references: parts.references.map((element) => readReference(element, policy)),
  };
}

export function readSignatureValue({ signatureValue }: SignatureParts): Uint8Array<ArrayBuffer> {
  return decodeBase64(textOf(signatureValue), "The SignatureValue");
}
