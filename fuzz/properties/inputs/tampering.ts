// Changes that leave a document well-formed, and so get further into a signature than damaged bytes do.
import fc from "fast-check";
import { ALGORITHMS } from "../../../canon/algorithms.ts";
import * as transforms from "../../../dsig/algorithms.ts";
import { DSIG, MORE_2007, RSA_PSS, SIGNATURE_METHODS } from "../../../keys/algorithms.ts";

/** Its number picks among the elements from the Signature on, so it fits any document. */
export interface Tampering {
  kind: "remove" | "repeat" | "empty" | "rename" | "text" | "child" | "value" | "no attributes";
  at: number;
  word: string;
}

const IDENTIFIERS = [
  ...ALGORITHMS.map(({ uri }) => uri),
  ...SIGNATURE_METHODS.map(({ uri }) => uri),
  ...Object.values({ ...transforms, DSIG, MORE_2007, RSA_PSS }).filter((value) => typeof value === "string"),
  ...["dsa-sha1", "sha1", "hmac-md5", "Manifest"].map((name) => DSIG + name),
];
const WORDS = [
  "",
  " ",
  "0",
  "1",
  "128",
  "AAAA",
  "x",
  "#",
  "#x",
  "#%",
  "#xpointer(",
  "#xpointer(1)",
  "#xpointer(/x)",
  "here()",
  "true",
];
/** A tag, or markup in which there is none. */
const MARKUP = /<!--[^]*?-->|<\?[^]*?\?>|<!\[CDATA\[[^]*?\]\]>|<(\/?)([^\s<>/!?]+)(?:[^"'<>]|"[^"]*"|'[^']*')*?(\/?)>/g;

export const tamperings: fc.Arbitrary<Tampering> = fc.record({
  kind: fc.constantFrom(
    "remove",
    "repeat",
    "empty",
    "rename",
    "text",
    "child",
    "value",
    "value",
    "value",
    "no attributes",
  ),
  at: fc.noBias(fc.nat(999)),
  word: fc.oneof(fc.constantFrom(...WORDS), fc.constantFrom(...IDENTIFIERS)),
});

export function tampered(xml: string, { kind, at, word }: Tampering): string {
  const from = xml.search(/<(\w+:)?Signature[ >]/);
  const rest = xml.slice(from);
  const tags = [...rest.matchAll(MARKUP)].filter(([, , name]) => name);
  const starts = tags.filter(([tag, isEnd]) => !isEnd && (kind !== "value" || tag.includes('="')));
  const start = starts[at % starts.length];
  const [tag, , name, isEmpty] = start;

  let depth = 0;
  const end =
    tags.slice(tags.indexOf(start)).find(([, isEnd, , isEmpty]) => (depth += isEmpty ? 0 : isEnd ? -1 : 1) === 0) ??
      start;
  const [open, close] = [tag.replace(/\/>$/, ">"), `</${name}>`];
  const content = isEmpty ? "" : rest.slice(start.index + tag.length, end.index);

  const replacement = {
    "remove": "",
    "repeat": (open + content + close).repeat(2),
    "empty": open + close,
    "rename": `${open.replace(name, () => `${name}x`)}${content}</${name}x>`,
    "text": open + (content.includes("<") ? content : "") + word + close,
    "child": `${open}${content}<x/>${close}`,
    "value": open.replace(/"[^"]*">$/, `"${word}">`) + content + close,
    "no attributes": open.replace(/ (?!xmlns)[^\s=]+="[^"]*"/g, "") + content + close,
  }[kind];
  return xml.slice(0, from + start.index) + replacement + rest.slice(end.index + end[0].length);
}
