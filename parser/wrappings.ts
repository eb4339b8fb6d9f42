// deno-lint-ignore-file no-control-regex
// What is often given in place of XML. A message only names the kind, and never quotes the input, which may be a key.
import { decodeUtf8, readCodePoint } from "../base/utf8.ts";
import type { Scanner } from "./scanning/scanner.ts";

/** The bytes that are judged. A stream waits for this many, so that its error does not depend on how it was cut. */
export const SAMPLE_BYTES = 256;

const ROOT = '"<" to start the root element';

/** The first pattern that matches the sample names the mistake and its remedy. */
const WRAPPINGS: readonly (readonly [pattern: RegExp, advice: string])[] = [
  [/^\x1f.\x08/, "gzip; decompress it first"],
  [/^(?=.*\uFFFD).*[\0-\x08]/s, "compressed data; decompress it first"],
  [/^&(lt|amp|#\w+);/, "XML escaped for HTML; unescape it first"],
  [/^["\\]|^\{.*(<|u003c)/is, "XML escaped for JSON; unescape it with JSON.parse"],
  [/^[^<=%\n]+\.[a-z]\w+$|^(\.*|\w+:)[\\/][^<=+]+$/i, "a file name or URL; pass its content instead"],
  [/^[^<\s]*(%[\da-f]{2}|\w=\w)/i, "URL-encoded text; decode it first"],
  [/^(?=P[D-H]|.*[\w+/]{20})[\w+/=\s-]+$/, "base64; decode it first, and inflate it if it is from a redirect"],
];

/** Fails on the text that stands where the root element should start. */
export function refuseText(scanner: Scanner): never {
  const { data, pos, end } = scanner;
  const sample = decodeUtf8(data.subarray(pos, Math.min(pos + SAMPLE_BYTES, end))).trimEnd();
  const advice = WRAPPINGS.find(([pattern]) => pattern.test(sample))?.[1];
  if (advice === undefined) scanner.unexpected(ROOT);

  const code = readCodePoint(data, pos, end) < 0 ? "encoding" : "syntax";
  scanner.fail(code, `Expected ${ROOT}, but the input looks like ${advice}`);
}
