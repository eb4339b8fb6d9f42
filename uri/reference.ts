/** The components of a URI reference (RFC 3986, 3). One that is absent is undefined, which differs from empty. */
export interface UriReference {
  scheme?: string;
  authority?: string;
  path: string;
  query?: string;
  fragment?: string;
}

const SCHEME = /^([a-z][a-z\d+.-]*):/i;
const AFTER_SCHEME = /^(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;

/** A reference is relative unless it starts with a scheme (RFC 3986, 4.1). */
export function isAbsolute(reference: string): boolean {
  return SCHEME.test(reference);
}

export function splitReference(reference: string): UriReference {
  const [matched = "", scheme] = SCHEME.exec(reference) ?? [];
  const [, authority, path, query, fragment] = AFTER_SCHEME.exec(reference.slice(matched.length))!;
  return { scheme, authority, path, query, fragment };
}

/** RFC 3986, 5.3. */
export function formatReference({ scheme, authority, path, query, fragment }: UriReference): string {
  return (scheme === undefined ? "" : `${scheme}:`) +
    (authority === undefined ? "" : `//${authority}`) +
    path +
    (query === undefined ? "" : `?${query}`) +
    (fragment === undefined ? "" : `#${fragment}`);
}
