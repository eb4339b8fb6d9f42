// The names of SAML 2.0, and strict ways to read its elements.
import { splitAtSpace } from "../base/characters.ts";
import { quote, tagOf } from "../base/error.ts";
import type { ElementNode } from "../tree/nodes.ts";
import { SamlError } from "./errors.ts";

export const SAML = "urn:oasis:names:tc:SAML:2.0:";
export const ASSERTION = `${SAML}assertion`;
export const PROTOCOL = `${SAML}protocol`;
export const METADATA = `${SAML}metadata`;
export const POST_BINDING = `${SAML}bindings:HTTP-POST`;
export const REDIRECT_BINDING = `${SAML}bindings:HTTP-Redirect`;
export const SUCCESS = `${SAML}status:Success`;
export const VERSION = "2.0";

/** A second child of the name is refused, since two readers could each take another. */
export function optionalChild(parent: ElementNode, localName: string, namespace = ASSERTION): ElementNode | undefined {
  const children = parent.elements(localName, namespace);
  if (children.length > 1) throw wrongCount(parent, localName, children.length);
  return children.at(0);
}

export function requiredChild(parent: ElementNode, localName: string, namespace = ASSERTION): ElementNode {
  const child = optionalChild(parent, localName, namespace);
  if (!child) throw wrongCount(parent, localName, 0);
  return child;
}

export function wrongCount(parent: ElementNode, what: string, count: number): SamlError {
  return new SamlError("structure", `${tagOf(parent)} must have one ${what}, but has ${count}`);
}

export function requiredAttribute(element: ElementNode, name: string): string {
  const value = element.getAttribute(name);
  if (!value) throw new SamlError("structure", `${tagOf(element)} must have the attribute ${name}`);
  return value;
}

export function requireName(element: ElementNode, localName: string, namespace: string): void {
  if (element.localName === localName && element.namespace === namespace) return;
  const found = `${tagOf(element)} of ${quote(element.namespace)}`;
  throw new SamlError("structure", `Expected the element ${localName} of "${namespace}", but found ${found}`);
}

/** The value of an xs:anyURI or xs:dateTime, whose white space collapses. */
export function collapse(text: string): string {
  return splitAtSpace(text).join(" ");
}

export function issuerOf(element: ElementNode): string | undefined {
  const issuer = optionalChild(element, "Issuer");
  return issuer && collapse(issuer.textContent);
}

/** A result has no member for what its message lacks. */
export function withoutUndefined<Result extends object>(result: Result): Result {
  return Object.fromEntries(Object.entries(result).filter(([, value]) => value !== undefined)) as Result;
}
