// A signature holds for a verifier only if its parser reads the same characters as ours.
import { Bytes } from "../base/bytes.ts";
import { codePointName, quote, XmlError } from "../base/error.ts";
import { advance, START } from "../base/position.ts";
import { decodeUtf8, encodeUtf8 } from "../base/utf8.ts";
import type { ChunkDecoder } from "../parser/encoding/chunk-decoder.ts";
import { Decoder } from "../parser/encoding/decoder.ts";
import { encodingOf, namesCodePage } from "../parser/encoding/labels.ts";
import { MULTI_BYTE, multiByteDecoder } from "../parser/encoding/multi-byte.ts";
import { singleByteDecoder } from "../parser/encoding/single-byte.ts";
import { disputedIn } from "./disputed-codes.ts";
import { codesIn } from "./legacy-codes.ts";

/** Fails unless xmlsec1 and Java read a document in a legacy encoding as we do. `harm` says what would follow. */
export function requireSameReading(bytes: Uint8Array, label: string, harm: string): void {
  const text = decoderWithoutNfc(label)(bytes, true);
  const index = firstDisputed(bytes, label) ?? firstNormalized(bytes, label, text);
  if (index === undefined) return;

  const before = encodeUtf8(text.slice(0, index));
  const position = advance(START, new Bytes(before), before.length);
  const character = codePointName(text.codePointAt(index)!);
  const problem = `In ${quote(label)}, xmlsec1 or Java reads the text at ${character} otherwise than this library`;
  throw new XmlError(
    "encoding",
    `${problem}, so ${harm}; convert the document to UTF-8 first, as with iconv`,
    position,
  );
}

function firstDisputed(bytes: Uint8Array, label: string): number | undefined {
  const isDisputed = disputedIn(label);
  const agreed = new Set<number>();

  for (const { code, offset } of codesIn(bytes, encodingOf(label))) {
    if (agreed.has(code)) continue;
    if (isDisputed(code)) return decoderWithoutNfc(label)(bytes.subarray(0, offset), false).length;
    agreed.add(code);
  }
}

/** We put legacy text in NFC, as C14N 1.0, 2.1 asks. Neither libxml2 nor Java does. */
function firstNormalized(bytes: Uint8Array, label: string, text: string): number | undefined {
  const normalized = decodeUtf8(new Decoder(label).fromBytes(bytes, true));
  if (normalized === text) return undefined;

  let index = 0;
  while (text.codePointAt(index) === normalized.codePointAt(index)) index++;
  return index;
}

function decoderWithoutNfc(label: string): ChunkDecoder {
  const encoding = encodingOf(label);
  if (MULTI_BYTE.test(encoding)) return multiByteDecoder(encoding);
  return singleByteDecoder(encoding, encoding.startsWith("windows") && !namesCodePage(label));
}
