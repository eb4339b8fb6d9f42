// Files that become the content of an Object or of KeyInfo.
import { isUtf8 } from "node:buffer";
import { quote, unlessRefused, XmlError } from "../../base/error.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { canonicalize } from "../../canon/canonicalize.ts";
import type { SignOptions } from "../../dsig/mod.ts";
import { Policy } from "../../dsig/policy.ts";
import { withoutOuterDefault } from "../../dsig/sign/default-namespace.ts";
import type { ExternalEntity } from "../../parser/options.ts";
import { about } from "../failure.ts";
import { displayName, readWhole } from "../io/input.ts";

/** The white space, comments and instructions with which a text starts (XML 1.0, production 27). */
const LEADING_MISC = /\s+|<!--.*?-->|<\?.*?\?>/gsy;

/**
 * A fragment in UTF-8 stays as it is. A document with an XML declaration or a DOCTYPE, or in UTF-16, cannot stand inside
 * another, and gives its canonical form.
 */
export async function readContent(path: string): Promise<string> {
  const bytes = await readWhole(path);
  const decoder = new TextDecoder();
  const text = decoder.decode(bytes);
  const hasProlog = /^<\?xml\s/.test(text) || text.replace(LEADING_MISC, "").startsWith("<!DOCTYPE");
  if (isUtf8(bytes) && !hasProlog) return text;

  const options = { comments: true, allowRelativeNamespaces: true, resolveEntity: refuseExternal };
  return await about(displayName(path), () => decoder.decode(canonicalize(bytes, options)));
}

/**
 * The file of --enveloping is a document in its own right. So its elements stay in no namespace, even one that has a
 * name of XML Signature, such as Manifest. `sign` reports content that is not well-formed.
 */
export async function readEnveloped(path: string, options: SignOptions): Promise<string> {
  const content = await readContent(path);
  if (options.prefix !== "") return content;

  const utf8 = encodeUtf8(`<content>${content}</content>`);
  return unlessRefused(() => withoutOuterDefault(new Policy(options).parse(utf8).root, utf8, false)) ?? content;
}

/** A DTD that was skipped would silently take its default attributes with it. */
function refuseExternal({ systemId }: ExternalEntity): never {
  throw new XmlError("entity", `Content cannot depend on the external ${quote(systemId)}; canonicalize it first`);
}
