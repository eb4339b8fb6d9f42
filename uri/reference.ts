/** The components of a URI reference (RFC 3986, 3). Each has its delimiter, so only one that is absent is empty. */
export type UriReference = [scheme: string, authority: string, path: string, query: string, fragment: string];

const SCHEME = /^[a-z][a-z\d+.-]*:/i;
const COMPONENTS = /^([a-z][a-z\d+.-]*:|)(\/\/[^/?#]*|)([^?#]*)([^#]*)(.*)/is;

/** A reference is relative unless it starts with a scheme (RFC 3986, 4.1). */
export function isAbsolute(reference: string): boolean {
  return SCHEME.test(reference);
}

export function splitReference(reference: string): UriReference {
  return COMPONENTS.exec(reference)!.slice(1) as UriReference;
}
