import { formatReference, splitReference, type UriReference } from "./reference.ts";

/** Resolves a reference against a base (RFC 3986, 5.2). A base without a scheme gives a result without one. */
export function resolveUri(base: string, reference: string): string {
  return formatReference(transform(splitReference(base), splitReference(reference), removeDotSegments));
}

/**
 * The join-URI-References function of C14N 1.1, 2.4. It differs from resolving in that a base ending in ".." names a
 * folder, runs of slashes collapse, and the fragment is dropped.
 */
export function joinXmlBase(base: string, reference: string): string {
  const outer = splitReference(base);
  outer.path = outer.path.replace(/(^|\/)\.\.$/, "$&/");
  const joined = transform(outer, splitReference(reference), simplifyXmlBasePath);
  return formatReference({ ...joined, fragment: undefined });
}

/** Dot-segment removal as C14N 1.1 modifies it, with its table of examples in Appendix A. */
export function simplifyXmlBasePath(path: string): string {
  return removeDotSegments(path.replace(/\/+/g, "/"));
}

/** RFC 3986, 5.2.2. */
function transform(base: UriReference, reference: UriReference, simplify: (path: string) => string): UriReference {
  if (reference.scheme !== undefined || reference.authority !== undefined) {
    return { ...reference, scheme: reference.scheme ?? base.scheme, path: simplify(reference.path) };
  }
  if (reference.path === "") return { ...base, query: reference.query ?? base.query, fragment: reference.fragment };
  const path = reference.path.startsWith("/") ? reference.path : folderOf(base) + reference.path;
  return { ...reference, scheme: base.scheme, authority: base.authority, path: simplify(path) };
}

/** RFC 3986, 5.2.3. */
function folderOf({ authority, path }: UriReference): string {
  return authority !== undefined && path === "" ? "/" : path.slice(0, path.lastIndexOf("/") + 1);
}

/** RFC 3986, 5.2.4, except that a relative path stays relative and keeps the ".." that it cannot resolve. */
function removeDotSegments(path: string): string {
  const root = path.startsWith("/") ? "/" : "";
  const segments = path.slice(root.length).split("/");
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === ".") continue;
    if (segment !== "..") kept.push(segment);
    else if (kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (!root) kept.push(segment);
  }
  const last = segments.at(-1);
  if (last === "." || last === "..") kept.push("");
  return root + kept.join("/");
}
