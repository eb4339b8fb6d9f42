// The two places where the HTML standard makes a DOM differ from the XML that was parsed.
import { quote, XmlError } from "../base/error.ts";
import { member, requireMember } from "./members.ts";
import type { SourceNode } from "./nodes.ts";

const XHTML = "http://www.w3.org/1999/xhtml";

/** The standard has the first for `parsererror`. Chromium and WebKit use XHTML, within what they could parse. */
const ERROR_NAMESPACES: unknown[] = ["http://www.mozilla.org/newlayout/xml/parsererror.xml", XHTML];

/** DOMParser does not throw on XML that is not well-formed. It returns a document with a `parsererror` element. */
export function refuseParserError(element: SourceNode): void {
  if (member(element, "localName") !== "parsererror" || !ERROR_NAMESPACES.includes(element.namespaceURI)) return;
  const report = quote(element.textContent ?? "");
  throw new XmlError("syntax", `The DOM has a parsererror element, so its XML was not well-formed: ${report}`);
}

/** A parser puts the children of an XHTML `template` into its `content`, but `appendChild` puts them in the element. */
export function firstChildOf(element: SourceNode): SourceNode | null {
  const own = requireMember(element, "firstChild");
  const isTemplate = member(element, "localName") === "template" && element.namespaceURI === XHTML;
  const inContent = isTemplate ? element.content?.firstChild : undefined;

  if (own && inContent) throw new XmlError("syntax", "XML cannot hold a template with both content and children");
  return inContent ?? own;
}
