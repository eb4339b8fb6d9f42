// The URIs that name a part of their own document (XML Signature 1.1, 4.4.3.3).
import { quote } from "../../base/error.ts";
import type { Name } from "../../canon/options.ts";
import { signatureError } from "../../keys/errors.ts";
import type { ReferenceOptions } from "../options.ts";

const WHOLE_WITH_COMMENTS = "#xpointer(/)";
const ID_WITH_COMMENTS = /^#xpointer\(\s*id\s*\(\s*(?:'([^']*)'|"([^"]*)")\s*\)\s*\)$/;
const XPOINTER = /^#(xpointer|xmlns)\(/;

/** The document or one element, as a URI names it without any XPath. Only the XPointer forms keep comments. */
export interface Target {
  readonly top: "document" | { id: string } | Name;
  readonly comments: boolean;
}

/** Returns undefined for any other URI: an XPointer that must be evaluated, or something outside the document. */
export function targetOf(uri: string | undefined, { omittedUri }: ReferenceOptions): Target | undefined {
  if (uri === undefined) {
    if (omittedUri) return { top: omittedUri, comments: false };
    throw signatureError("A Reference has no URI attribute; the option omittedUri can name its target");
  }
  if (uri === "" || uri === WHOLE_WITH_COMMENTS) return { top: "document", comments: uri !== "" };

  const [, single, double] = ID_WITH_COMMENTS.exec(uri) ?? [];
  const pointed = single ?? double;
  if (pointed === undefined && (isOutside(uri) || isXPointer(uri))) return undefined;
  return { top: { id: decodeFragment(pointed ?? uri.slice(1)) }, comments: pointed !== undefined };
}

export function isOutside(uri = ""): boolean {
  return uri !== "" && !uri.startsWith("#");
}

export function isXPointer(uri: string): boolean {
  return XPOINTER.test(uri);
}

/** xmlsec1 and Java undo no escapes in an ID, so only what would otherwise be misread is escaped. */
export function uriFor(id: string | undefined, comments: boolean): string {
  if (id === undefined) return comments ? WHOLE_WITH_COMMENTS : "";
  const fragment = id.replaceAll("%", "%25");
  if (comments) return `#xpointer(id('${fragment.replaceAll("'", "%27")}'))`;
  return `#${isXPointer(`#${fragment}`) ? fragment.replace("(", "%28") : fragment}`;
}

function decodeFragment(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

/** An `xpointer()` or `xmlns()` part, with its escapes undone. */
type PointerPart = [scheme: string, data: string];

/** XPointer Framework, 3.1: parentheses in a part are balanced, or else escaped by a circumflex. */
export function partsOfPointer(uri: string): PointerPart[] {
  const parts: PointerPart[] = [];
  let scheme = "";
  let data = "";
  let depth = 0;
  for (const [token, escaped] of decodeFragment(uri.slice(1)).matchAll(/\^([()^])|[^()^]+|./g)) {
    if (token === "(" && depth++ === 0) continue;
    if (token === ")" && --depth === 0) {
      parts.push([scheme.trim(), data]);
      scheme = data = "";
    } else if (depth > 0) data += escaped ?? token;
    else scheme += token;
  }

  if (depth !== 0 || scheme) throw signatureError(`The XPointer ${quote(uri)} is malformed`);
  return parts;
}
