// A signer of the caller's own, whose answer is checked as far as it can be without the public operation.
import { isBytes, isObject, isString, type Rule } from "../../base/arguments.ts";
import { quote } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { type ForeignMethod, HASHES, type SignatureMethod } from "../../keys/algorithms.ts";
import { CURVE_SIZES, curveBytes, inferCurveBytes, isOnCurve, joinHalves, readDerValue } from "../../keys/ecdsa.ts";
import { signatureError } from "../../keys/errors.ts";
import { readKeyNumbers } from "../../keys/key-numbers.ts";
import type { Key } from "../../keys/key.ts";
import { checkRsaBits } from "../../keys/strength.ts";
import type { Policy } from "../policy.ts";

/** Signs with a key that the library never sees. */
export interface ExternalSigner {
  /** The URI of the SignatureMethod. */
  readonly algorithm: string;
  /** Hashes and signs the canonical SignedInfo. An ECDSA or DSA value may be r and s side by side, or DER. */
  sign(data: Uint8Array<ArrayBuffer>): ArrayBufferView | ArrayBuffer | Promise<ArrayBufferView | ArrayBuffer>;
}

export function isUri(value: unknown): value is string {
  return isString(value) && /^[a-z][a-z\d+.-]*:\S+$/i.test(value);
}

export const EXTERNAL_SIGNER: Rule = [
  (value) => isObject(value) && isUri(value.algorithm) && typeof value.sign === "function",
  "{ algorithm, sign }, with the URI of a SignatureMethod and a function",
];

/** The methods of XML Signature 1.1 and RFC 9231 that WebCrypto lacks tell their kind of key by their names. */
const FAMILIES = {
  RSA: /[#-]rsa-/,
  ECDSA: /[#-]ecdsa-/,
  DSA: /#dsa-/,
  Ed25519: /#eddsa-ed25519/,
  Ed448: /#eddsa-ed448/,
};

/** The sizes of DSA's number q, in bytes (FIPS 186-4, 4.2). */
const DSA_SIZES = [20, 28, 32];
/** RFC 8032, 5.1.6 and 5.2.6. */
const EDDSA_BYTES: Partial<Record<string, number>> = { Ed25519: 64, Ed448: 114 };

/** Returns the function that signs. `certified` is the key of the certificate, if there is one. */
export function prepareExternal(
  signer: ExternalSigner,
  method: SignatureMethod | ForeignMethod,
  certified: Key | undefined,
  policy: Policy,
): (data: Octets) => Promise<Octets> {
  const { uri } = method;
  if (uri !== signer.algorithm) {
    throw signatureError(
      `The SignatureMethod ${quote(uri)} does not fit the signer's algorithm ${quote(signer.algorithm)}`,
    );
  }
  const family = familyOf(method);
  if (family && certified && family !== familyOfKey(certified)) {
    const problem = `does not fit the certificate, whose key is ${certified.type}`;
    throw signatureError(`The signer's algorithm ${quote(uri)} ${problem}`);
  }
  const size = certified && numberBytes(certified);

  return async (data) => {
    const value = copyOfAnswer(await signer.sign(data.slice()));
    if (!family) return value;
    if (family === "ECDSA" || family === "DSA") return sideBySide(value, size, family);
    if (family === "RSA" && !(certified && method.scheme)) checkRsaBits(8 * value.length, policy);

    const expected = method.scheme === "HMAC" ? HASHES[method.hash].bytes : EDDSA_BYTES[family] ?? size;
    if (expected && value.length !== expected) throw wrongLength(value, family);
    return value;
  };
}

function familyOf({ scheme, uri }: SignatureMethod | ForeignMethod): string | undefined {
  if (scheme) return scheme.startsWith("RSA") ? "RSA" : scheme;
  return Object.entries(FAMILIES).find(([, pattern]) => pattern.test(uri))?.[0];
}

function familyOfKey(key: Key): string {
  return isOnCurve(key) ? "ECDSA" : key.type;
}

/** The length of each number in a value that the key makes, where the certificate shows it. */
function numberBytes(certified: Key): number | undefined {
  const numbers = readKeyNumbers(certified.data!.data as Uint8Array);
  if (numbers?.type === "RSA") return numbers.modulus.length;
  if (numbers?.type === "DSA") return numbers.q.length;
  return curveBytes(certified.type) || undefined;
}

function copyOfAnswer(answer: unknown): Octets {
  const bytes = ArrayBuffer.isView(answer)
    ? new Uint8Array(answer.buffer, answer.byteOffset, answer.byteLength)
    : isBytes(answer) && new Uint8Array(answer);
  if (!bytes) {
    throw new TypeError(`The signer must answer with bytes, not with ${answer === null ? null : typeof answer}`);
  }
  if (bytes.length === 0) throw signatureError("The signer's answer is empty");
  return bytes.slice();
}

/** XML Signature 1.1, 6.4.1 and 6.4.3: r and s follow each other, each at its full size. */
function sideBySide(value: Octets, size: number | undefined, family: "ECDSA" | "DSA"): Octets {
  const usualSizes = family === "DSA" ? DSA_SIZES : CURVE_SIZES;
  const sizes = size ? [size] : usualSizes;

  const halves = readDerValue(value);
  if (halves && !size && family === "ECDSA") return joinHalves(halves, inferCurveBytes(halves));

  const smallest = sizes.find((each) => halves?.every(({ length }) => length <= each));
  if (smallest) return joinHalves(halves!, smallest);
  if (sizes.includes(value.length / 2)) return value;
  throw wrongLength(value, family);
}

function wrongLength({ length }: Octets, family: string): Error {
  return signatureError(`The signer's answer of ${length} bytes is no ${family} value of its key`);
}
