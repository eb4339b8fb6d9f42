// The two forms of an ECDSA value: r and s at the curve's size (XML Signature 1.1, 6.4.3), and DER (RFC 3279, 2.2.3).
import { INTEGER, readSequence, withoutLeadingZeros } from "./der.ts";

/** The sizes of the curves in use, in bytes. */
export const CURVE_SIZES = [24, 28, 32, 40, 48, 64, 66];

/** The length of each half of a value on a curve, whose name has its bits. It is NaN for a key of another type. */
export function curveBytes(type = ""): number {
  return Math.ceil(Number(/^(?:P-|brainpoolP|secp)(\d+)/.exec(type)?.[1]) / 8);
}

/** Whether a key is for ECDSA, also on a curve that has no name here. */
export function isOnCurve({ type }: { readonly type: string }): boolean {
  return curveBytes(type) > 0 || type.startsWith("EC ");
}

/** The numbers r and s of a value in DER. The other form reads as DER once in billions of values. */
export function readDerValue(value: Uint8Array): Uint8Array[] | undefined {
  try {
    const members = readSequence(value);
    if (members.length !== 2 || members.some(({ tag }) => tag !== INTEGER)) return undefined;
    return members.map(({ content }) => withoutLeadingZeros(content));
  } catch {
    return undefined;
  }
}

export function joinHalves([r, s]: Uint8Array[], size: number): Uint8Array<ArrayBuffer> {
  const value = new Uint8Array(2 * size);
  value.set(r, size - r.length);
  value.set(s, 2 * size - s.length);
  return value;
}

/**
 * The size of the smallest curve that holds both numbers. They are uniform below the curve's order, so both fit a
 * smaller curve once in 2^64 values, and on P-521 once in 2^18.
 */
export function inferCurveBytes([r, s]: Uint8Array[]): number {
  const longest = Math.max(r.length, s.length);
  return CURVE_SIZES.find((size) => size >= longest) ?? longest;
}
