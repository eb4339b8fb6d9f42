// The sender's side of XML Encryption, on node:crypto. The library only decrypts.
import { Buffer } from "node:buffer";
import { type CipherGCMTypes, createCipheriv, createPublicKey, publicEncrypt, randomBytes } from "node:crypto";

export const XENC = "http://www.w3.org/2001/04/xmlenc#";
export const XENC_11 = "http://www.w3.org/2009/xmlenc11#";
export const DSIG = "http://www.w3.org/2000/09/xmldsig#";

export interface Encryption {
  /** Such as "aes128-cbc". The default is "aes256-gcm". */
  readonly cipher?: string;
  /** The content of KeyInfo, for an AES key. */
  keyInfo(secret: Uint8Array): string;
  readonly secret?: Uint8Array;
  readonly type?: "Element" | "Content";
  /** Changes the IV and ciphertext. */
  damage?(bytes: Uint8Array): Uint8Array | void;
}

const BLOCK = 16;

export function cipherData(bytes: Uint8Array): string {
  return `<e:CipherData><e:CipherValue>${Buffer.from(bytes).toString("base64")}</e:CipherValue></e:CipherData>`;
}

/** An EncryptedKey by rsa-oaep-mgf1p, unless another EncryptionMethod is given with its result. */
export function encryptedKey(ciphertext: Uint8Array, { method = "", id = "" } = {}): string {
  const named = method || `<e:EncryptionMethod Algorithm="${XENC}rsa-oaep-mgf1p"/>`;
  return `<e:EncryptedKey xmlns:e="${XENC}"${id && ` Id="${id}"`}>${named}${cipherData(ciphertext)}</e:EncryptedKey>`;
}

export function wrap(secret: Uint8Array, publicKey: string): Uint8Array {
  return publicEncrypt(createPublicKey(publicKey), secret);
}

/** The usual KeyInfo: one EncryptedKey inside. */
export function forKey(publicKey: string): Pick<Encryption, "keyInfo"> {
  return { keyInfo: (secret) => encryptedKey(wrap(secret, publicKey)) };
}

export function encryptedData(plaintext: string | Uint8Array, encryption: Encryption): string {
  const { cipher = "aes256-gcm", type = "Element" } = encryption;
  const [, bits, mode] = /(\d+)-(\w+)/.exec(cipher)!;
  const secret = encryption.secret ?? randomBytes(Number(bits) / 8);
  const bytes = (mode === "gcm" ? encryptGcm : encryptCbc)(Buffer.from(plaintext), secret);

  const keyInfo = encryption.keyInfo(secret);
  return `<e:EncryptedData xmlns:e="${XENC}" Type="${XENC}${type}">` +
    `<e:EncryptionMethod Algorithm="${mode === "gcm" ? XENC_11 : XENC}${cipher}"/>` +
    (keyInfo && `<KeyInfo xmlns="${DSIG}">${keyInfo}</KeyInfo>`) +
    `${cipherData(encryption.damage?.(bytes) ?? bytes)}</e:EncryptedData>`;
}

function encryptGcm(plaintext: Uint8Array, secret: Uint8Array): Uint8Array {
  const iv = randomBytes(12);
  const cipher = createCipheriv(`aes-${8 * secret.length}-gcm` as CipherGCMTypes, secret, iv);
  return Buffer.concat([iv, cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
}

/** The padding is not that of PKCS #7: only its last byte is the count. */
function encryptCbc(plaintext: Uint8Array, secret: Uint8Array): Uint8Array {
  const iv = randomBytes(BLOCK);
  const count = BLOCK - plaintext.length % BLOCK;
  const padded = Buffer.concat([plaintext, Buffer.alloc(count - 1, 0xa5), Uint8Array.of(count)]);
  const cipher = createCipheriv(`aes-${8 * secret.length}-cbc`, secret, iv).setAutoPadding(false);
  return Buffer.concat([iv, cipher.update(padded), cipher.final()]);
}
