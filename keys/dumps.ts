// The text around PEM blocks is often a dump of a certificate, as by `openssl x509 -text`. A dump prints names and
// extensions as they are, line ends included. So whoever made the certificate can put a block of their own into it, and
// can make what surrounds that block look like the end of one dump and the start of the next.
import { NO_BYTES } from "../base/bytes.ts";
import { isBlank } from "../base/characters.ts";
import { encodeUtf8 } from "../base/utf8.ts";
import { encodeBase64 } from "./base64.ts";
import { KeyError } from "./errors.ts";

export interface Block {
  readonly label: string;
  /** Where it lies in the text. */
  readonly start: number;
  readonly end: number;
  /** It is undefined if the body is no base64. */
  readonly der: Uint8Array | undefined;
}

export const BEGIN = "-----BEGIN";
/** A dump prints this line after all that the certificate's maker chose. */
const END_OF_DUMP = "Signature Algorithm:";

/**
 * Leaves out each block that a dump may have printed: one that another block of the text holds, and any in a dump that
 * no certificate follows, since nothing then shows what the dump is of. If the text ends with a dump, such a block may as
 * well be the caller's own, and so it is an error.
 */
export function withoutDumped<Found extends Block>(blocks: Found[], text: string): Found[] {
  const firstAfterText = blocks.findIndex(({ start }, i) => !isBlank(text.slice(blocks[i - 1]?.end, start)));
  if (firstAfterText < 0) return blocks;

  const dumpEnd = text.lastIndexOf(END_OF_DUMP);
  const isFollowed = blocks.some(({ label, start }) => start > dumpEnd && label.endsWith("CERTIFICATE"));
  const endsWithDump = blocks.at(-1)!.start < dumpEnd;
  const holders = blocks.filter((block) => holds(block, BEGIN));

  return blocks.filter((block, i) => {
    if (i < firstAfterText) return true;

    // The last digits of a body can be the dump's own, such as the "/CN=" of a name.
    const digits = encodeBase64(block.der ?? NO_BYTES);
    if (holders.some((holder) => holds(holder, BEGIN + digits.slice(0, digits.length / 2)))) return false;

    if (endsWithDump) throw new KeyError("A PEM block may be part of the text dump that follows it; remove that text");
    return isFollowed || block.start > dumpEnd;
  });
}

/** Anything may lie between the characters, because a string may be in UTF-16 or in pieces (X.690, 8.23). */
function holds({ der }: Block, text: string): boolean {
  let at = 0;
  return der !== undefined && encodeUtf8(text).every((byte) => (at = der.indexOf(byte, at) + 1) > 0);
}
