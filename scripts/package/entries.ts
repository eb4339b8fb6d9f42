/** The entries of the library, as paths without their ending. */
export const ENTRIES = ["mod", "xpath/mod", "dsig/mod", "xenc/mod", "saml/mod", "dom/mod"];

/** The specifier by which an entry reaches a file at the top of dist/. */
export function fromEntry(entry: string, name: string): string {
  return entry.includes("/") ? `../${name}` : `./${name}`;
}
