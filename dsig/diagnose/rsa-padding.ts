// An RSA value that is opened with the right key shows its padding, whatever was signed (RFC 8017, 9).
import { joinBytes } from "../../base/octets.ts";
import { type Hash, HASH_NAMES, HASHES } from "../../keys/algorithms.ts";

const LEAST_FILLER = 8;
const PSS_TRAILER = 0xbc;
/** Enough that a block of chance does not pass. */
const LEAST_PSS_ZEROS = 8;

export type Padding =
  /** `payload` should be a DigestInfo. */
  | { readonly scheme: "RSASSA-PKCS1-v1_5"; readonly payload: Uint8Array }
  | { readonly scheme: "RSA-PSS"; readonly hash: Hash; readonly saltLength: number };

/** Returns undefined if another key made the value. */
export async function paddingOf(block: Uint8Array): Promise<Padding | undefined> {
  const endOfFiller = block.findIndex((byte, at) => at >= 2 && byte !== 0xff);
  if (block[0] === 0 && block[1] === 1 && endOfFiller >= 2 + LEAST_FILLER && block[endOfFiller] === 0) {
    return { scheme: "RSASSA-PKCS1-v1_5", payload: block.subarray(endOfFiller + 1) };
  }

  for (const hash of block.at(-1) === PSS_TRAILER ? HASH_NAMES : []) {
    // With some sizes of key, the encoding is one byte shorter than the block.
    for (const encoded of block[0] === 0 ? [block, block.subarray(1)] : [block]) {
      const saltLength = await saltLengthOf(encoded, hash);
      if (saltLength !== undefined) return { scheme: "RSA-PSS", hash, saltLength };
    }
  }
}

/** PSS has zeros, a one and the salt, under a mask that MGF1 makes of the hash before the trailer (9.1.1). */
async function saltLengthOf(encoded: Uint8Array, hash: Hash): Promise<number | undefined> {
  const { bytes } = HASHES[hash];
  const masked = encoded.subarray(0, -1 - bytes);
  const seed = encoded.subarray(-1 - bytes, -1);

  const pieces: Uint8Array[] = [];
  for (let counter = 0; counter * bytes < masked.length; counter++) {
    pieces.push(new Uint8Array(await crypto.subtle.digest(hash, Uint8Array.of(...seed, 0, 0, 0, counter))));
  }
  const mask = joinBytes(pieces);
  const data = masked.map((byte, at) => byte ^ mask[at]);

  // The top bits of the first byte are cut.
  const one = data.findIndex((byte, at) => at > 0 && byte !== 0);
  return one > LEAST_PSS_ZEROS && data[one] === 1 ? data.length - one - 1 : undefined;
}
