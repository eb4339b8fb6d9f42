// Finding prefixes in content (C14N 2.0, 2.5.3, step 1).
import { Bytes } from "../../base/bytes.ts";
import { NC_NAME } from "../../base/characters.ts";

/** Replaces each prefix in a text by what `rename` gives for it. The default namespace has the prefix "". */
export type PrefixMapper = (text: string, rename: (prefix: string) => string) => string;

const SPACES = "[ \\t\\r\\n]*";
const QNAME = /* @__PURE__ */ new RegExp(`^(${SPACES})(?:(${NC_NAME}):)?(${NC_NAME}${SPACES})$`);
const LITERAL_OR_NAME = /* @__PURE__ */ new RegExp(`"[^"]*"|'[^']*'|(${NC_NAME})(${SPACES}:(?!:))?`, "g");

/** A QName without a prefix uses the default namespace. Text that is no QName uses none. */
export const mapQName: PrefixMapper = (text, rename) => {
  const [, space, prefix = "", rest] = QNAME.exec(text) ?? [];
  if (rest === undefined) return text;
  const renamed = rename(prefix);
  return renamed === "" ? text : `${space}${renamed}:${rest}`;
};

/** In an XPath expression, a prefix is a name before a single colon, outside of string literals. */
export const mapXPath: PrefixMapper = (text, rename) => {
  // `replace` would hold every match at once.
  const mapped = new Bytes();
  let copied = 0;
  for (const { 1: name, 2: colon, index } of text.matchAll(LITERAL_OR_NAME)) {
    if (colon === undefined) continue;
    mapped.pushString(text.slice(copied, index) + rename(name));
    copied = index + name.length;
  }
  return mapped.decode(0, mapped.length) + text.slice(copied);
};
