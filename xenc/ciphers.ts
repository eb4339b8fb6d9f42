// The block ciphers of XML Encryption 1.1, 5.2.
import { XmlError } from "../base/error.ts";
import { joinBytes, type Octets } from "../base/octets.ts";
import { XMLENC } from "../keys/algorithms.ts";
import type { ElementNode } from "../tree/nodes.ts";
import { algorithmOf, unsupported, XMLENC_11 } from "./syntax.ts";

export interface Cipher {
  readonly uri: string;
  /** Its name in WebCrypto. */
  readonly name: "AES-GCM" | "AES-CBC";
  readonly bits: number;
}

const KEY_BITS = [256, 192, 128];
const BLOCK = 16;
const GCM_IV = 12;

export const CIPHERS: readonly Cipher[] = /* @__PURE__ */ KEY_BITS.flatMap((bits): Cipher[] => [
  { uri: `${XMLENC_11}aes${bits}-gcm`, name: "AES-GCM", bits },
  { uri: `${XMLENC}aes${bits}-cbc`, name: "AES-CBC", bits },
]);

/** The cipher that an EncryptionMethod names, if this runtime has it. Chromium has no AES with 192 bits. */
export async function readCipher(method: ElementNode): Promise<Cipher> {
  const algorithm = algorithmOf(method);
  const cipher = CIPHERS.find(({ uri }) => uri === algorithm);
  if (!cipher) throw unsupported(method, "have the sender use AES-GCM");

  try {
    await importKey(cipher, new Uint8Array(cipher.bits / 8));
  } catch {
    throw new XmlError("policy", `This runtime has no ${cipher.name} with ${cipher.bits} bits`);
  }
  return cipher;
}

/** Gives undefined for a key of another size, a wrong tag and wrong padding alike. */
export async function decipher(cipher: Cipher, secret: Octets, data: Octets): Promise<Uint8Array | undefined> {
  if (8 * secret.length !== cipher.bits) return undefined;
  try {
    const key = await importKey(cipher, secret);
    return await (cipher.name === "AES-GCM" ? decipherGcm(key, data) : decipherCbc(key, data));
  } catch {
    return undefined;
  }
}

function importKey({ name }: Cipher, secret: Octets): Promise<CryptoKey> {
  return crypto.subtle.importKey("raw", secret, name, false, ["encrypt", "decrypt"]);
}

/** The IV comes first, and a tag of one block last (5.2.4). */
async function decipherGcm(key: CryptoKey, data: Octets): Promise<Uint8Array | undefined> {
  if (data.length < GCM_IV + BLOCK) return undefined;
  const parameters = { name: "AES-GCM", iv: data.subarray(0, GCM_IV) };
  return new Uint8Array(await crypto.subtle.decrypt(parameters, key, data.subarray(GCM_IV)));
}

/**
 * The padding is any bytes, the last of which is their count (5.2.1). WebCrypto insists on PKCS #7, so it is given one
 * more block, which decrypts to that.
 */
async function decipherCbc(key: CryptoKey, data: Octets): Promise<Uint8Array | undefined> {
  if (data.length < 2 * BLOCK || data.length % BLOCK !== 0) return undefined;
  const next = await crypto.subtle.encrypt({ name: "AES-CBC", iv: data.subarray(-BLOCK) }, key, new Uint8Array());
  const extended = joinBytes([data.subarray(BLOCK), new Uint8Array(next)]);
  const parameters = { name: "AES-CBC", iv: data.subarray(0, BLOCK) };
  const padded = new Uint8Array(await crypto.subtle.decrypt(parameters, key, extended));

  const count = padded.at(-1)!;
  return count >= 1 && count <= BLOCK ? padded.subarray(0, -count) : undefined;
}
