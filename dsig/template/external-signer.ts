// A signer of the caller's own, whose answer is checked as far as it can be without a public key.
import { isBytes, isObject, isString, type Rule } from "../../base/arguments.ts";
import { quote } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { type ForeignMethod, HASHES, type SignatureMethod } from "../../keys/algorithms.ts";
import { CURVE_SIZES, curveBytes, inferCurveBytes, joinHalves, readDerValue } from "../../keys/ecdsa.ts";
import { signatureError } from "../../keys/errors.ts";
import { checkRsaBits } from "../../keys/strength.ts";
import type { Policy } from "../policy.ts";

/** Signs with a key that the library never sees. */
export interface ExternalSigner {
  /** The URI of the SignatureMethod. */
  readonly algorithm: string;
  /** Hashes and signs the canonical SignedInfo. An ECDSA value may be r and s side by side, or DER. */
  sign(data: Uint8Array<ArrayBuffer>): ArrayBufferView | ArrayBuffer | Promise<ArrayBufferView | ArrayBuffer>;
}

export const EXTERNAL_SIGNER: Rule = [
  (value) =>
    isObject(value) && isString(value.algorithm) && /^[a-z][a-z\d+.-]*:\S+$/i.test(value.algorithm) &&
    typeof value.sign === "function",
  "{ algorithm, sign }, with the URI of a SignatureMethod and a function",
];

/** Returns the function that signs. `keyType` is that of the certificate, if there is one. */
export function prepareExternal(
  signer: ExternalSigner,
  method: SignatureMethod | ForeignMethod,
  keyType: string | undefined,
  policy: Policy,
): (data: Octets) => Promise<Octets> {
  const { uri } = method;
  if (uri !== signer.algorithm) {
    throw signatureError(
      `The SignatureMethod ${quote(uri)} does not fit the signer's algorithm ${quote(signer.algorithm)}`,
    );
  }
  const family = familyOf(method);
  if (family && keyType && family !== (curveBytes(keyType) || keyType.startsWith("EC") ? "ECDSA" : keyType)) {
    throw signatureError(`The signer's algorithm ${quote(uri)} does not fit the certificate, whose key is ${keyType}`);
  }

  return async (data) => {
    const value = copyOfAnswer(await signer.sign(data.slice()));
    if (family === "ECDSA") return sideBySide(value, curveBytes(keyType));
    if (family === "RSA" && (!keyType || !method.scheme)) checkRsaBits(8 * value.length, policy);
    if (method.scheme && family !== "RSA" && value.length !== HASHES[method.hash].bytes) {
      throw wrongLength(value, family);
    }
    return value;
  };
}

/** The methods of RFC 9231 that WebCrypto lacks tell their kind of key by their names. */
function familyOf({ scheme, uri }: SignatureMethod | ForeignMethod): string | undefined {
  const name = scheme ?? /[#-](rsa|ecdsa)-/.exec(uri)?.[1].toUpperCase();
  return name?.startsWith("RSA") ? "RSA" : name;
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

/** `size` is NaN where the curve is not known. */
function sideBySide(value: Octets, size: number): Octets {
  const halves = readDerValue(value);
  if (halves?.every(({ length }) => !size || length <= size)) {
    return joinHalves(halves, size || inferCurveBytes(halves));
  }
  if (size ? value.length === 2 * size : CURVE_SIZES.includes(value.length / 2)) return value;
  throw wrongLength(value, "ECDSA");
}

function wrongLength({ length }: Octets, family: string | undefined): Error {
  return signatureError(`The signer's answer of ${length} bytes is no ${family} value of its key`);
}
