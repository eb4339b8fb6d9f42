import { XmlError } from "../../base/error.ts";
import type { Meter } from "../../base/meter.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { isElementNamed } from "../../tree/nodes.ts";
import type { Selection } from "./selection.ts";

/** No SignedInfo of a real signer comes near these. */
const SIGNED_INFO_FREE_WORK = 256 * 1024;
const SIGNED_INFO_WORK_PER_BYTE = 2;
/** A filtered selection pays for its nodes in XPath steps too, and that limit is meant to be met first. */
const FILTERED_SHARE = 1 / 4;

/** The meter under which a selection is written. `outer` is that of the whole call. */
export function meterFor({ top, filters }: Selection, outer: Meter): Meter {
  if (filters.length > 0) return (work) => outer(work * FILTERED_SHARE);
  return isElementNamed(top, "SignedInfo", DSIG) ? signedInfoMeter(top.document.bytesRead, outer) : outer;
}

/**
 * A SignedInfo is written whole before any key is tried, so anyone can demand that. It is therefore refused at a few
 * times the size of its document, long before the limits for authenticated content are met.
 */
function signedInfoMeter(documentBytes: number, outer: Meter): Meter {
  let left = SIGNED_INFO_FREE_WORK + SIGNED_INFO_WORK_PER_BYTE * documentBytes;
  return (work) => {
    left -= work;
    if (left < 0) throw new XmlError("limit", "The amplification of the input by SignedInfo exceeds a fixed limit");
    outer(work);
  };
}
