// What EncryptedData and EncryptedKey have in common (XML Encryption 1.1, 3.1 to 3.3).
import { quote, tagOf, unlessRefused, XmlError } from "../base/error.ts";
import type { Octets } from "../base/octets.ts";
import { XMLENC } from "../keys/algorithms.ts";
import { decodeBase64 } from "../keys/base64.ts";
import type { ElementNode } from "../tree/nodes.ts";
import { malformed } from "./errors.ts";

export const XMLENC_11 = "http://www.w3.org/2009/xmlenc11#";

export function optionalChild(parent: ElementNode, localName: string, namespace = XMLENC): ElementNode | undefined {
  const children = parent.elements(localName, namespace);
  if (children.length > 1) throw malformed(`${tagOf(parent)} has more than one ${localName}`);
  return children.at(0);
}

export function requiredChild(parent: ElementNode, localName: string): ElementNode {
  const child = optionalChild(parent, localName);
  if (!child) throw malformed(`${tagOf(parent)} has no ${localName}`);
  return child;
}

export function algorithmOf(method: ElementNode): string {
  const uri = method.getAttribute("Algorithm");
  if (uri === undefined) throw malformed(`${tagOf(method)} has no Algorithm attribute`);
  return uri;
}

export function unsupported(method: ElementNode, remedy: string): XmlError {
  const uri = algorithmOf(method);
  const name = uri.includes("tripledes") ? " (Triple DES)" : "";
  return new XmlError("policy", `The ${method.localName} ${quote(uri)}${name} is not supported; ${remedy}`);
}

export function base64In(element: ElementNode): Octets {
  const bytes = unlessRefused(() => decodeBase64(element.textContent, ""));
  if (!bytes) throw malformed(`${tagOf(element)} is not valid base64`);
  return bytes;
}

export function ciphertextOf(encrypted: ElementNode): Octets {
  const data = requiredChild(encrypted, "CipherData");
  if (optionalChild(data, "CipherReference")) {
    throw new XmlError("policy", "A CipherReference is refused, since nothing is fetched; only a CipherValue is read");
  }
  return base64In(requiredChild(data, "CipherValue"));
}
