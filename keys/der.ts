// As much of DER (X.690) as it takes to find and wrap keys.
import { KeyError } from "./errors.ts";

export const INTEGER = 0x02;
export const BIT_STRING = 0x03;
export const OCTET_STRING = 0x04;
export const OBJECT_ID = 0x06;
export const SEQUENCE = 0x30;
/** The tag [0] of an explicitly tagged field. */
export const FIELD_0 = 0xa0;

const LONG_FORM = 0x80;
const SIGN_BIT = 0x80;

/** No list that is read comes near this, and each value takes far more memory than its two bytes. */
const MOST_VALUES = 64;

export interface DerValue {
  readonly tag: number;
  readonly content: Uint8Array;
  /** With its tag and length. */
  readonly whole: Uint8Array;
}

/** Splits bytes into the values that follow one another in them. */
export function readValues(bytes: Uint8Array): DerValue[] {
  const values: DerValue[] = [];
  for (let at = 0; at < bytes.length;) {
    let start = at + 2;
    let length = bytes[at + 1];
    if (length >= LONG_FORM) {
      const digits = bytes.subarray(start, start += length - LONG_FORM);
      length = digits.length > 0 ? digits.reduce((sum, digit) => sum * 256 + digit, 0) : NaN;
    }
    const end = start + length;
    if (!(end <= bytes.length) || values.length === MOST_VALUES) throw damaged();
    values.push({ tag: bytes[at], content: bytes.subarray(start, end), whole: bytes.subarray(at, end) });
    at = end;
  }
  return values;
}

export function contentOf(value: DerValue | undefined, tag: number): Uint8Array {
  if (value?.tag !== tag) throw damaged();
  return value.content;
}

/** The members of the one SEQUENCE that the bytes hold. */
export function readSequence(bytes: Uint8Array | undefined): DerValue[] {
  const values = bytes ? readValues(bytes) : [];
  if (values.length !== 1) throw damaged();
  return readValues(contentOf(values[0], SEQUENCE));
}

export function writeValue(tag: number, ...parts: ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  const digits: number[] = [];
  for (let rest = size; rest > 0; rest >>= 8) digits.unshift(rest & 0xff);
  const head = size < LONG_FORM ? [tag, size] : [tag, LONG_FORM + digits.length, ...digits];

  const value = new Uint8Array(head.length + size);
  let at = 0;
  for (const part of [head, ...parts]) {
    value.set(part, at);
    at += part.length;
  }
  return value;
}

export function withoutLeadingZeros(number: Uint8Array): Uint8Array {
  return number.subarray(number.findIndex((byte) => byte > 0));
}

/** A number that is never negative, in its one valid form (8.3.2), however many zeros it came with. */
export function writeInteger(number: Uint8Array): Uint8Array {
  const digits = withoutLeadingZeros(number);
  return writeValue(INTEGER, digits[0] < SIGN_BIT ? [] : [0], digits);
}

export function hexOf(bytes: Uint8Array): string {
  return bytes.reduce((hex, byte) => hex + byte.toString(16).padStart(2, "0"), "");
}

export function damaged(): Error {
  return new KeyError("A key or certificate is damaged, or is not one at all: its DER cannot be read");
}
