// A throwaway key with a self-signed certificate (RFC 5280, 4.1). The private key never leaves the build.

const ALGORITHM = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256", modulusLength: 2048 };
const TAGS = { integer: 2, bits: 3, nothing: 5, objectId: 6, utf8: 12, time: 0x17, sequence: 0x30, set: 0x31 };
const SHA256_WITH_RSA = [0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 1, 11];
const COMMON_NAME = [0x55, 4, 3];

export interface Signer {
  key: CryptoKey;
  certificate: string;
}

export async function makeSigner(commonName: string): Promise<Signer> {
  const parameters = { ...ALGORITHM, publicExponent: Uint8Array.of(1, 0, 1) };
  const { privateKey, publicKey } = await crypto.subtle.generateKey(parameters, true, ["sign", "verify"]);

  const algorithm = der("sequence", der("objectId", SHA256_WITH_RSA), der("nothing"));
  const name = der("sequence", der("set", der("sequence", der("objectId", COMMON_NAME), der("utf8", commonName))));
  const validity = der("sequence", der("time", "260101000000Z"), der("time", "460101000000Z"));
  const keyInfo = new Uint8Array(await crypto.subtle.exportKey("spki", publicKey));
  const content = der("sequence", der("integer", [1]), algorithm, name, validity, name, keyInfo);
  const signature = new Uint8Array(await crypto.subtle.sign(ALGORITHM, privateKey, content));

  const base64 = btoa(String.fromCharCode(...der("sequence", content, algorithm, der("bits", [0], signature))));
  const certificate = `-----BEGIN CERTIFICATE-----\n${base64.replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`;
  return { key: privateKey, certificate };
}

function der(tag: keyof typeof TAGS, ...parts: (Iterable<number> | string)[]): Uint8Array<ArrayBuffer> {
  const content = parts.flatMap((part) => [...typeof part === "string" ? new TextEncoder().encode(part) : part]);
  const { length } = content;
  const lengthBytes = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Uint8Array.from([TAGS[tag], ...lengthBytes, ...content]);
}
