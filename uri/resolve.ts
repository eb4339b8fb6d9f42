import { splitReference, type UriReference } from "./reference.ts";

/** Resolves a reference against a base (RFC 3986, 5.2). A base without a scheme gives a result without one. */
export function resolveUri(base: string, reference: string): string {
  return transform(splitReference(base), splitReference(reference), removeDotSegments);
}

/**
 * The join-URI-References function of C14N 1.1, 2.4. It differs from resolving in that a base ending in ".." names a
 * folder, runs of slashes collapse, and the fragment is dropped.
 */
export function joinXmlBase(base: string, reference: string): string {
  const [scheme, authority, path, query] = splitReference(base);
  const outer: UriReference = [scheme, authority, path.replace(/(^|\/)\.\.$/, "$&/"), query, ""];
  return transform(outer, splitReference(reference.split("#")[0]), simplifyXmlBasePath);
}

/** Dot-segment removal as C14N 1.1 modifies it, with its table of examples in Appendix A. */
export function simplifyXmlBasePath(path: string): string {
  return removeDotSegments(path.replace(/\/+/g, "/"));
}

/** RFC 3986, 5.2.2, with the merge of 5.2.3. */
function transform(
  [baseScheme, baseAuthority, basePath, baseQuery]: UriReference,
  [scheme, authority, path, query, fragment]: UriReference,
  simplify: (path: string) => string,
): string {
  if (scheme || authority) return (scheme || baseScheme) + authority + simplify(path) + query + fragment;
  if (!path) return baseScheme + baseAuthority + basePath + (query || baseQuery) + fragment;

  const folder = baseAuthority && !basePath ? "/" : basePath.slice(0, basePath.lastIndexOf("/") + 1);
  return baseScheme + baseAuthority + simplify(path.startsWith("/") ? path : folder + path) + query + fragment;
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
