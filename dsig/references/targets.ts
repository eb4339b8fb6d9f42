// Same-document references (XML Signature 1.1, 4.4.3.3).
import { ambiguousIdError, idTest, missingIdError } from "../../canon/subset/ids.ts";
import { type IdIndex, indexIds } from "../../tree/id-index.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { type Selection, subtree } from "./selection.ts";

const WHOLE_WITH_COMMENTS = "#xpointer(/)";
const ID_WITH_COMMENTS = /^#xpointer\(\s*id\s*\(\s*(?:'([^']*)'|"([^"]*)")\s*\)\s*\)$/;
const XPOINTER = /^#(xpointer|xmlns)\(/;

/** The URI for the document or for an element. Only the XPointer forms keep comments. */
export function uriFor(id: string | undefined, comments: boolean): string {
  if (id === undefined) return comments ? WHOLE_WITH_COMMENTS : "";
  const fragment = id.replace(/[%'()]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
  return comments ? `#xpointer(id('${fragment}'))` : `#${fragment}`;
}

/** Finds what URIs and IDs name in one document. */
export class Targets {
  readonly #document: DocumentNode;
  #ids: IdIndex | undefined;

  constructor(document: DocumentNode) {
    this.#document = document;
  }

  /** Returns undefined for a URI that is not one of the four same-document forms. */
  dereference(uri: string): Selection | undefined {
    if (uri === "" || uri === WHOLE_WITH_COMMENTS) return subtree(this.#document, uri !== "");
    const [, single, double] = ID_WITH_COMMENTS.exec(uri) ?? [], pointed = single ?? double;
    if (pointed === undefined && (!uri.startsWith("#") || XPOINTER.test(uri))) return undefined;
    return subtree(this.require(decodeFragment(pointed ?? uri.slice(1))), pointed !== undefined);
  }

  require(id: string): ElementNode {
    const element = this.find(id);
    if (!element) throw missingIdError(id);
    return element;
  }

  find(id: string): ElementNode | undefined {
    this.#ids ??= indexIds(this.#document, idTest());
    const bearers = this.#ids.get(id);
    if (bearers && bearers.length > 1) throw ambiguousIdError(id);
    return bearers?.[0];
  }
}

function decodeFragment(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}
