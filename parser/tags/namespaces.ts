// The rules of Namespaces in XML 1.0, Third Edition.
import { quote, XmlError } from "../../base/error.ts";
import type { Packed } from "../../base/packed.ts";
import { ScopedMap } from "../../base/scoped-map.ts";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";

/** A prefix and its namespace. The default namespace has the prefix "", and no namespace has the URI "". */
export interface Binding {
  readonly prefix: string;
  readonly uri: string;
  /** The bytes of `xmlns:prefix="uri"`, as the canonical form spells it, once they are at hand. */
  verbatim: Packed | undefined;
}

export const NO_NAMESPACE: Binding = { prefix: "", uri: "", verbatim: undefined };
export const XML_BINDING: Binding = { prefix: "xml", uri: XML_NAMESPACE, verbatim: undefined };
export const NO_BINDINGS: readonly Binding[] = [];

/** About the memory that a binding takes while it is held, apart from its URI. */
export const BINDING_BYTES = 256;
/** Comparing URIs up to this length is cheap enough to ignore. */
export const LONG_URI = 256;

/** The bindings in scope, by prefix. */
export type NamespaceScope = ScopedMap<Binding>;

export function initialScope(): NamespaceScope {
  const scope = new ScopedMap<Binding>();
  scope.set("", NO_NAMESPACE);
  scope.set("xml", XML_BINDING);
  return scope;
}

/** The constraints Reserved Prefixes and Namespace Names (3) and No Prefix Undeclaring (5). */
export function bind(prefix: string, uri: string): Binding {
  if (prefix === "xml" && uri === XML_NAMESPACE) return XML_BINDING;
  if (prefix === "xml" || prefix === "xmlns") {
    throw new XmlError("namespace", `The prefix "${prefix}" is reserved and cannot be bound to ${quote(uri)}`);
  }
  if (uri === XML_NAMESPACE || uri === XMLNS_NAMESPACE) {
    throw new XmlError("namespace", `The namespace "${uri}" is reserved for its own prefix`);
  }
  if (prefix !== "" && uri === "") {
    throw new XmlError("namespace", `The prefix ${quote(prefix)} cannot be bound to an empty namespace name`);
  }
  return { prefix, uri, verbatim: undefined };
}

/** The constraint Prefix Declared (5). `user` is the name or text that has the prefix. */
export function undeclaredPrefix(prefix: string, user: string): XmlError {
  const problem = prefix === "xmlns" ? "is reserved for declarations" : "has no xmlns declaration in scope";
  return new XmlError("namespace", `The prefix ${quote(prefix)} in ${quote(user)} ${problem}`);
}
