// What a key that is marked for RSA-PSS demands of its signatures (RFC 4055, 3.1 and 3.3).
import { HASHES, type SignatureMethod } from "./algorithms.ts";
import { contentOf, FIELD_0, hexOf, INTEGER, OBJECT_ID, readSequence, readValues, SEQUENCE } from "./der.ts";
import { KeyError } from "./errors.ts";
import { RSA_PSS } from "./key-algorithm.ts";

/** A member is absent where the key leaves the choice free. */
export interface PssMark {
  readonly hash?: string;
  readonly maskHash?: string;
  readonly leastSalt?: number;
}

const DEFAULT_SALT = 20;
const HASH_BY_OID: Partial<Record<string, string>> = {
  "2b0e03021a": "SHA-1",
  "608648016503040201": "SHA-256",
  "608648016503040202": "SHA-384",
  "608648016503040203": "SHA-512",
  "608648016503040204": "SHA-224",
  "608648016503040205": "SHA-512/224",
  "608648016503040206": "SHA-512/256",
};

/** Returns undefined for the AlgorithmIdentifier of a plain RSA key. */
export function readPssMark(identifier: Uint8Array): PssMark | undefined {
  const [algorithm, parameters] = readSequence(identifier);
  if (hexOf(algorithm.content) !== RSA_PSS) return undefined;
  if (parameters?.tag !== SEQUENCE) return {};

  const fields = readValues(parameters.content);
  const [hash, mask, salt] = [0, 1, 2].map((n) => fields.find(({ tag }) => tag === FIELD_0 + n)?.content);
  return {
    hash: hash ? readHash(hash) : "SHA-1",
    maskHash: mask ? readHash(readSequence(mask).at(1)?.whole) : "SHA-1",
    leastSalt: salt ? parseInt(hexOf(contentOf(readValues(salt).at(0), INTEGER)), 16) : DEFAULT_SALT,
  };
}

function readHash(identifier: Uint8Array | undefined): string {
  return HASH_BY_OID[hexOf(contentOf(readSequence(identifier).at(0), OBJECT_ID))] ?? "an unknown hash";
}

/** Verifiers that heed the mark refuse any other signature. */
export function checkPssMark(mark: PssMark, method: SignatureMethod): void {
  const { hash = method.hash, maskHash = hash, leastSalt = 0 } = mark;
  const { saltLength = HASHES[method.hash].bytes } = method;

  if (method.scheme !== "RSA-PSS" || method.hash !== hash) {
    const own = mark.hash ? `RSA-PSS with ${hash}` : "RSA-PSS";
    throw new KeyError(`The key is tied to ${own}, and does not fit ${method.scheme} with ${method.hash}`);
  }
  if (maskHash !== hash) {
    throw new KeyError(`The key is tied to RSA-PSS with ${hash} and a mask with ${maskHash}, which WebCrypto lacks`);
  }
  if (saltLength < leastSalt) {
    throw new KeyError(
      `The key is tied to an RSA-PSS salt of at least ${leastSalt} bytes, not ${saltLength}; ` +
        "sign a template whose RSAPSSParams give that SaltLength",
    );
  }
}
