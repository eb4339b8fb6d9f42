// The HTTP-POST binding (SAML Bindings, 3.5.4).
import { isString } from "../../base/arguments.ts";
import { unlessRefused } from "../../base/error.ts";
import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import { decodeBase64 } from "../../keys/base64.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { SamlError } from "../errors.ts";
import type { SamlPolicy } from "../policy.ts";

/** Base64 with line ends is less than twice as long as what it holds. */
const MOST_EXPANSION = 2;
/** XML has a "<" within so many characters, unless it starts with much white space. */
const HEAD = 64;

/** The root of a message that comes as the form's base64, or as XML. */
export function readPosted(message: XmlSource, policy: SamlPolicy): ElementNode {
  const source = checkSource(message, "The response");
  policy.checkSize(source.length / MOST_EXPANSION);

  const xml = isXml(source) ? source : decode(isString(source) ? source : decodeUtf8(source));
  policy.checkSize(isString(xml) ? encodeUtf8(xml).length : xml.length);
  return policy.parse(xml, xml !== source).root;
}

function isXml(source: string | Uint8Array): boolean {
  const head = isString(source) ? source.slice(0, HEAD) : decodeUtf8(source.subarray(0, HEAD));
  return /<|^\s+$/.test(head);
}

function decode(text: string): Uint8Array {
  if (text === "") throw new SamlError("structure", "The response is empty; pass the form's field SAMLResponse");
  const bytes = unlessRefused(() => decodeBase64(text, ""));
  if (bytes) return bytes;

  const advice = /%[\da-f]{2}|^SAMLResponse=/i.test(text)
    ? "it is still URL-encoded, so read the form with URLSearchParams or formData()"
    : "it may be cut short, or a second URL-decoding may have turned each + into a space";
  throw new SamlError("structure", `The response must be XML or base64, but is neither; ${advice}`);
}
