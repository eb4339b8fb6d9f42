// The HTTP-POST binding (SAML Bindings, 3.5.4).
import { isString } from "../../base/arguments.ts";
import { unlessRefused, XmlError } from "../../base/error.ts";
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
/** For text that is not base64. The first pattern that matches gives the advice. */
const MISTAKES: readonly (readonly [pattern: RegExp, advice: string])[] = [
  [/^$/, "it is empty, so pass the form's field SAMLResponse"],
  [/%[\da-f]{2}|^SAMLResponse=/i, "it is still URL-encoded, so read the form with URLSearchParams or formData()"],
  [/&#?\w+;/, "it is escaped for HTML, so unescape it first"],
  [/["\\]/, "it is escaped for JSON, so unescape it with JSON.parse"],
  [/\uFFFD/, "it is binary, so decompress it first"],
  [/\.\w+$/, "it looks like a file name, so pass the file's content"],
];

/** The root of a message that comes as the form's base64, or as XML. */
export function readPosted(message: XmlSource, policy: SamlPolicy): ElementNode {
  const source = checkSource(message, "The response");
  policy.checkSize(source.length / MOST_EXPANSION);
  if (!isXml(source)) return readBase64(isString(source) ? source : decodeUtf8(source), policy);

  policy.checkSize(isString(source) ? encodeUtf8(source).length : source.length);
  return policy.parse(source).root;
}

function isXml(source: string | Uint8Array): boolean {
  const head = isString(source) ? source.slice(0, HEAD) : decodeUtf8(source.subarray(0, HEAD));
  return /<|^\s+$/.test(head);
}

function readBase64(text: string, policy: SamlPolicy): ElementNode {
  const xml = text === "" ? undefined : unlessRefused(() => decodeBase64(text, ""));
  if (!xml) throw notBase64(text);

  policy.checkSize(xml.length);
  try {
    return policy.parse(xml, true).root;
  } catch (error) {
    const isGarbled = error instanceof XmlError && error.code !== "limit" && error.code !== "policy";
    throw isGarbled && hasLostPlus(text) ? notBase64(text) : error;
  }
}

/** A second URL-decoding turns each "+" into a space. Prose has spaces too, but neither the start of base64 XML nor its long runs. */
function hasLostPlus(text: string): boolean {
  return !text.includes("+") && /\S \S/.test(text) && /^P[D-H]|\w{16}/.test(text);
}

function notBase64(text: string): SamlError {
  const otherwise = hasLostPlus(text) ? "it was URL-decoded twice, which made each + a space" : "it may be cut short";
  const advice = MISTAKES.find(([pattern]) => pattern.test(text))?.[1] ?? otherwise;
  return new SamlError("structure", `The response must be XML or base64, but is neither; ${advice}`);
}
