// A DigestValue that is of the right bytes, but is not what its DigestMethod says.
import { equalBytes } from "../../../base/bytes.ts";
import { decodeUtf8 } from "../../../base/utf8.ts";
import { HASH_NAMES, HASHES } from "../../../keys/algorithms.ts";
import { encodeBase64 } from "../../../keys/base64.ts";
import { hexOf } from "../../../keys/der.ts";
import type { Reference } from "../../syntax/reference.ts";
import type { Proof } from "../findings.ts";
import type { Subject } from "../subject.ts";

export async function misspeltDigest(
  { digest }: Reference,
  computed: Uint8Array,
  { bytes }: Subject,
): Promise<Proof | undefined> {
  const proof = (undoing: string): Proof => ({ cause: "other-method", undoing });
  const hex = hexOf(computed);
  if (encodeBase64(digest).toLowerCase() === hex) return proof("if the DigestValue is read as hex, not as base64");
  if (decodeUtf8(digest).toLowerCase() === hex) return proof("if the DigestValue is the base64 of the digest in hex");

  const hash = digest.length === computed.length
    ? undefined
    : HASH_NAMES.find((name) => HASHES[name].bytes === digest.length);
  if (hash && equalBytes(digest, new Uint8Array(await crypto.subtle.digest(hash, bytes)))) {
    return proof(`under ${hash}, which is not the DigestMethod`);
  }
}
