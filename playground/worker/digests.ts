import type { Hash } from "../../dsig/mod.ts";

export async function digestOf(hash: Hash, bytes: Uint8Array): Promise<{ base64: string; hex: string }> {
  const digest = [...new Uint8Array(await crypto.subtle.digest(hash, bytes as Uint8Array<ArrayBuffer>))];
  return {
    base64: btoa(String.fromCharCode(...digest)),
    hex: digest.map((byte) => byte.toString(16).padStart(2, "0")).join(""),
  };
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

export function sizeOf({ length }: Uint8Array): string {
  return `${length.toLocaleString("en")} ${length === 1 ? "byte" : "bytes"}`;
}
