// An RSA value that is opened with the right key shows its padding, whatever was signed (RFC 8017, 9).
import { HASHES, type SignatureMethod } from "../../keys/algorithms.ts";

const LEAST_FILLER = 8;
const PSS_TRAILER = 0xbc;
/** Enough that a block of chance does not pass. */
const PSS_ZEROS = 8;

export async function isPadded(block: Uint8Array, { hash }: SignatureMethod): Promise<boolean> {
  const endOfFiller = block.findIndex((byte, at) => at >= 2 && byte !== 0xff);
  if (block[0] === 0 && block[1] === 1 && endOfFiller >= 2 + LEAST_FILLER && block[endOfFiller] === 0) return true;
  if (block.at(-1) !== PSS_TRAILER) return false;

  // PSS starts with zeros, under a mask that MGF1 makes of the hash before the trailer. The first byte may be cut.
  const seed = block.subarray(-1 - HASHES[hash].bytes, -1);
  const mask = new Uint8Array(await crypto.subtle.digest(hash, Uint8Array.of(...seed, 0, 0, 0, 0)));
  return [0, 1].some((skipped) => mask.subarray(1, 1 + PSS_ZEROS).every((byte, i) => byte === block[skipped + 1 + i]));
}
