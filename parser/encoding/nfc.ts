import { XmlError } from "../../base/error.ts";
import type { ChunkDecoder } from "./chunk-decoder.ts";

/** Normalizing reorders a run of marks in quadratic time, and a run must be held whole. UAX #15 expects 30 at most. */
const LONGEST_RUN = 256;

/** The characters that may combine with, or be reordered with, the one before them. */
const COMBINING = "[\\p{M}\\u1160-\\u11FF\\u{16D67}]";
const COMBINING_RUN = /* @__PURE__ */ new RegExp(`${COMBINING}{1,${LONGEST_RUN + 1}}`, "gu");
const STARTS_COMBINING = /* @__PURE__ */ new RegExp(`^${COMBINING}`, "u");

/**
 * Text from an encoding that is not UCS-based is put in Normalization Form C (C14N 1.0, 2.1). The last base character
 * of a chunk waits for the marks that the next chunk may bring.
 */
export function normalizing(decode: ChunkDecoder, onFault: (fault: XmlError) => void): ChunkDecoder {
  let held = "";
  return (chunk, last) => {
    const text = held + decode(chunk, last);
    for (const run of text.matchAll(COMBINING_RUN)) {
      if ([...run[0]].length <= LONGEST_RUN) continue;
      onFault(new XmlError("limit", `A run of combining marks exceeds the limit of ${LONGEST_RUN}; use UTF-8`));
      return normalize(text.slice(0, run.index));
    }
    const cut = last ? text.length : lastBase(text);
    held = text.slice(cut);
    return normalize(text.slice(0, cut));
  };
}

/** U+0338 would combine with the "<" or ">" of markup, and change the document's structure. */
function normalize(text: string): string {
  return text.includes("\u0338") ? text.replace(/[^<>]+/g, (between) => between.normalize()) : text.normalize();
}

function lastBase(text: string): number {
  let at = text.length;
  while (at > 0) {
    at -= at > 1 && text.codePointAt(at - 2)! > 0xffff ? 2 : 1;
    if (!STARTS_COMBINING.test(text.slice(at, at + 2))) break;
  }
  return at;
}
