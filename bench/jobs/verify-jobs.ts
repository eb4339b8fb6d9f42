import { sign, verify } from "../../dsig/mod.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { canonicalize, parse } from "../../mod.ts";
import { select } from "../../xpath/mod.ts";
import { costBeside, DIFFERS, NOT_INSTALLED, race, timer } from "../measure.ts";
import type { Job } from "./job.ts";

const RSA = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256", modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) };

let pair: Promise<CryptoKeyPair> | undefined;

function keyPair(): Promise<CryptoKeyPair> {
  return pair ??= crypto.subtle.generateKey(RSA, true, ["sign", "verify"]);
}

function pem(label: string, base64: string): string {
  return `-----BEGIN ${label}-----\n${base64.replace(/\s/g, "").replace(/.{1,64}/g, "$&\n")}-----END ${label}-----\n`;
}

/** A document that is signed is checked with the certificate that it shows. Any other is signed here. */
export async function signed(bytes: Uint8Array): Promise<{ text: string; key: string } | undefined> {
  const document = parse(bytes), decoder = new TextDecoder();
  const [certificate] = select(document, "//*[local-name() = 'Signature']//*[local-name() = 'X509Certificate']");
  if (certificate) return { text: decoder.decode(bytes), key: pem("CERTIFICATE", certificate.textContent) };
  if (decoder.decode(bytes).includes("<!DOCTYPE")) return undefined;
  const { privateKey, publicKey } = await keyPair();
  const key = pem("PUBLIC KEY", encodeBase64(new Uint8Array(await crypto.subtle.exportKey("spki", publicKey))));
  return { text: decoder.decode(await sign(bytes, { key: privateKey })), key };
}

/** Our side includes parsing the signed element, which a caller will read. */
async function verifyAndRead(text: string, key: string): Promise<Uint8Array<ArrayBuffer>> {
  const [{ references: [{ bytes, element }] }] = await verify(text, { keys: [key] });
  if (!element) throw new Error("the signature covers no element");
  return bytes;
}

export const verifyBesideXmlCrypto: Job = async ({ bytes }, { xmlCrypto }) => {
  if (!xmlCrypto) return { ratio: NOT_INSTALLED };
  const { text, key = "" } = await signed(bytes) ?? {};
  if (!text) return undefined;
  const covered = new TextDecoder().decode(await verifyAndRead(text, key));
  if (covered !== xmlCrypto.verify(text, key)[0]) return { ratio: DIFFERS };
  return await race(timer(() => verifyAndRead(text, key)), timer(() => xmlCrypto.verify(text, key)));
};

/** The floor is one RSA check of a SignedInfo's worth of bytes, and one digest of the signed bytes. */
export const verifyBesideWebCrypto: Job = async ({ bytes }) => {
  const { text, key = "" } = await signed(bytes) ?? {};
  if (!text) return undefined;
  const covered = await verifyAndRead(text, key), { privateKey, publicKey } = await keyPair();
  const signedInfo = new Uint8Array(700), value = await crypto.subtle.sign(RSA, privateKey, signedInfo);
  const bare = async (): Promise<void> => {
    await crypto.subtle.verify(RSA, publicKey, value, signedInfo);
    await crypto.subtle.digest("SHA-256", covered);
  };
  return await race(timer(() => verifyAndRead(text, key)), timer(bare));
};

/** The floor is what any verifier must do: canonicalize the document and digest the result. */
export function verifyBesideCanonicalize(readsElement: boolean): Job {
  return async (document) => {
    const { text, key = "" } = await signed(document.bytes) ?? {};
    if (!text) return undefined;

    const bytes = new TextEncoder().encode(text);
    const ours = async (): Promise<unknown> => {
      const [{ references: [reference] }] = await verify(bytes, { keys: [key] });
      return readsElement ? reference.element!.name : reference;
    };
    const floor = (): Promise<unknown> =>
      crypto.subtle.digest("SHA-256", canonicalize(bytes, { algorithm: "exc-c14n" }));
    return await costBeside(timer(ours), timer(floor));
  };
}
