// The rules of Namespaces in XML 1.0, Third Edition.
import { quote, XmlError } from "./error.ts";
import { ScopedMap } from "./scoped-map.ts";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";

/** A prefix and its namespace. The default namespace has the prefix "", and no namespace has the URI "". */
export interface Binding {
  readonly prefix: string;
  readonly uri: string;
}

export const NO_NAMESPACE: Binding = { prefix: "", uri: "" };
export const XML_BINDING: Binding = { prefix: "xml", uri: XML_NAMESPACE };
export const NO_BINDINGS: readonly Binding[] = [];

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
  return { prefix, uri };
}

/** The constraint Prefix Declared (5). `user` is the name or text that has the prefix. */
export function lookUp(scope: NamespaceScope, prefix: string, user: string): Binding {
  const binding = scope.get(prefix);
  if (binding) return binding;
  throw new XmlError("namespace", `The prefix ${quote(prefix)} in ${quote(user)} has no xmlns declaration in scope`);
}
