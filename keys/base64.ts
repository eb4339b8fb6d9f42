import { signatureError } from "./errors.ts";

const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;

/** Decodes base64 that may hold white space, and nothing else. Padding is required. */
export function decodeBase64(text: string, what: string): Uint8Array<ArrayBuffer> {
  const digits = text.replace(/[ \t\r\n]+/g, "");
  if (digits.length % 4 !== 0 || !BASE64.test(digits)) throw signatureError(`${what} is not valid base64`);
  const binary = atob(digits), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

export function encodeBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
