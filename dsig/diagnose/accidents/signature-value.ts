// A SignatureValue that the right key made, but not as its SignatureMethod says, or not over SignedInfo.
import { equalBytes } from "../../../base/bytes.ts";
import { quote, unlessRejected } from "../../../base/error.ts";
import type { Octets } from "../../../base/octets.ts";
import { decodeUtf8, encodeUtf8 } from "../../../base/utf8.ts";
import { type Hash, HASH_NAMES, HASHES, SIGNATURE_METHODS, type SignatureMethod } from "../../../keys/algorithms.ts";
import { encodeBase64 } from "../../../keys/base64.ts";
import { hexOf, OCTET_STRING } from "../../../keys/der.ts";
import { inferCurveBytes, joinHalves, readDerValue } from "../../../keys/ecdsa.ts";
import { targetOf } from "../../references/uris.ts";
import type { Reference } from "../../syntax/reference.ts";
import type { Failure } from "../key-evidence.ts";
import { referencePart } from "../parts.ts";
import type { Padding } from "../rsa-padding.ts";
import type { Subject } from "../subject.ts";

/** In hex, what comes before the hash in a DigestInfo (RFC 8017, 9.2, note 1). */
const DIGEST_INFO: Record<Hash, string> = {
  "SHA-1": "3021300906052b0e03021a05000414",
  "SHA-256": "3031300d060960864801650304020105000420",
  "SHA-384": "3041300d060960864801650304020205000430",
  "SHA-512": "3051300d060960864801650304020305000440",
};
/** Room for more would let anyone make a value for a key with a small exponent. */
const LONGEST_DIGEST_INFO = 19;
const MOST_REFERENCES = 4;
const SIGNED_INFO = /^<([^\s:>]+:)?SignedInfo[\s>]/;

/** One way to read a SignatureValue. Without an `undoing`, it is the way that the signature names. */
export type Reading =
  | { readonly undoing?: string; readonly method: Failure["method"]; readonly value: Octets }
  /** An RSA value that has been opened holds for the bytes that have this digest. */
  | { readonly undoing?: string; readonly hash: Hash; readonly digest: Uint8Array };

/** How the value was made, if its own form shows that. */
export function evidentReading({ method, value }: Failure, padding: Padding | undefined): Reading | undefined {
  if (padding?.scheme === "RSASSA-PKCS1-v1_5") return readDigestInfo(padding.payload, method);
  if (padding && method.scheme) {
    const { scheme, hash, saltLength } = padding;
    const isNamed = scheme === method.scheme && hash === method.hash;
    if (isNamed && saltLength === (method.saltLength ?? HASHES[hash].bytes)) return undefined;
    const undoing = isNamed ? withSalt(saltLength) : under(padding);
    return { undoing, method: { uri: "", scheme, hash, saltLength }, value };
  }

  const halves = method.scheme === "ECDSA" && readDerValue(value);
  if (!halves) return undefined;
  const undoing = "if its SignatureValue is read as DER, and not as r and s side by side";
  return { undoing, method, value: joinHalves(halves, inferCurveBytes(halves)) };
}

/** The other methods that a signer may have used with the same key. */
export function otherReadings({ method, value }: Failure): Reading[] {
  const family = method.scheme?.slice(0, "RSA".length);
  const others = SIGNATURE_METHODS.filter(({ scheme, uri }) =>
    family && uri !== method.uri && scheme.startsWith(family)
  )
    .map((other) => ({ undoing: under(other), method: other, value }));
  if (method.scheme !== "RSA-PSS") return others;

  // The longest salt, which is OpenSSL's default, leaves no zeros by which the padding could be known.
  const saltLength = Math.max(0, value.length - HASHES[method.hash].bytes - 2);
  return [{ undoing: withSalt(saltLength), method: { ...method, saltLength }, value }, ...others];
}

function withSalt(length: number): string {
  return `with a salt of ${length} bytes, which is not that of its SignatureMethod`;
}

function under({ scheme, hash }: Pick<SignatureMethod, "scheme" | "hash">): string {
  return `under ${scheme} with ${hash}, which is not its SignatureMethod`;
}

function readDigestInfo(payload: Uint8Array, method: Failure["method"]): Reading | undefined {
  const hash = HASH_NAMES.find((name) => {
    const { bytes } = HASHES[name];
    return payload.length === bytes || (payload.at(-bytes - 2) === OCTET_STRING && payload.at(-bytes - 1) === bytes);
  });
  if (!hash || payload.length > HASHES[hash].bytes + LONGEST_DIGEST_INFO) return undefined;

  const digest = payload.subarray(-HASHES[hash].bytes);
  const head = hexOf(payload.subarray(0, -digest.length));
  const reading = (undoing?: string): Reading => ({ undoing, hash, digest });
  if (head === "") return reading("if its RSA value may hold the bare hash, without the DigestInfo around it");
  if (!head.startsWith("30")) {
    return reading("if its RSA value may hold something else than a DigestInfo before the hash");
  }
  if (!/050004..$/.test(head)) {
    return reading("if the DigestInfo in its RSA value may lack the NULL that PKCS #1 demands");
  }
  if (head !== DIGEST_INFO[hash]) {
    return reading(`with ${hash}, although the DigestInfo in its RSA value names another hash`);
  }

  const scheme = "RSASSA-PKCS1-v1_5";
  return reading(method.scheme === scheme && method.hash === hash ? undefined : under({ scheme, hash }));
}

export function endsInDigest(payload: Uint8Array, digest: Uint8Array): boolean {
  return equalBytes(payload.subarray(-digest.length), digest);
}

/** What a value signs in place of SignedInfo. */
export interface Substitute {
  /** Words that go on from "it signs". */
  readonly words: string;
  /** Whether the content of that reference has the digest that it lists. It is undefined if that was not checked. */
  readonly isIntact: boolean | undefined;
}

/** Finds whether the value signs the content of a reference, or its digest. */
export async function signedInstead(
  subject: Subject,
  references: readonly Reference[],
  reading: Reading,
  holds: (bytes: Octets) => Promise<boolean>,
): Promise<Substitute | undefined> {
  const { effort, policy } = subject.bench;
  for (const [position, reference] of references.slice(0, MOST_REFERENCES).entries()) {
    if (effort.isSpent) break;
    const { uri = "", hash, digest } = reference;
    const bytes = await harmlessContent(reference, position, subject);
    effort.spend(bytes ? 3 * bytes.length : 0);

    if (bytes && await holds(bytes)) {
      // A forger keeps the SignedInfo that was really signed, and points at it from a new one.
      if (SIGNED_INFO.test(decodeUtf8(bytes))) return undefined;
      return { words: `what the reference ${quote(uri)} covers`, isIntact: true };
    }

    const isIntact = bytes && equalBytes(await policy.digest(hash, bytes), digest);
    if ("digest" in reading && equalBytes(reading.digest, digest)) {
      return { words: `the data whose digest the reference ${quote(uri)} lists`, isIntact };
    }
    for (const spelt of [digest.slice(), encodeUtf8(encodeBase64(digest))]) {
      if (await holds(spelt)) return { words: `the DigestValue of the reference ${quote(uri)}`, isIntact };
    }
  }
}

/** Nothing has authenticated the reference, so it is followed only if it just canonicalizes a part of this document. */
async function harmlessContent(
  reference: Reference,
  position: number,
  { bench, place }: Subject,
): Promise<Octets | undefined> {
  if (!reference.transforms.every(({ kind }) => kind === "enveloped" || kind === "canonicalize")) return undefined;
  return await unlessRejected(() =>
    targetOf(reference.uri, bench.options) && referencePart(reference, position, bench).bytesAt(place)
  );
}
