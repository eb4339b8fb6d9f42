// Decryption and a login on every runtime. The sender's side is made with WebCrypto here.
import { assertionFor, ISSUER, NOW, responseAround, SERVICE, signRoot } from "../../fuzz/properties/saml/responses.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import * as saml from "../../saml/mod.ts";
import { decrypt } from "../../xenc/mod.ts";
import { identity } from "../support/keys.ts";

const XENC = "http://www.w3.org/2001/04/xmlenc#";
const XENC_11 = "http://www.w3.org/2009/xmlenc11#";
const encode = (text: string) => new TextEncoder().encode(text);
const cipherData = (...parts: ArrayBuffer[]) =>
  `<CipherData><CipherValue>${
    encodeBase64(Uint8Array.from(parts.flatMap((part) => [...new Uint8Array(part)])))
  }</CipherValue></CipherData>`;

async function encrypt(plaintext: string, { mode = "gcm", bits = 256, hash = "SHA-1", label = "" } = {}) {
  const secret = crypto.getRandomValues(new Uint8Array(bits / 8));
  const cipher = { name: `AES-${mode.toUpperCase()}`, iv: new ArrayBuffer(mode === "gcm" ? 12 : 16) };
  const data = await crypto.subtle.importKey("raw", secret, cipher.name, false, ["encrypt"])
    .then((key) => crypto.subtle.encrypt(cipher, key, encode(plaintext)), () => new ArrayBuffer(32));

  const rsa = await crypto.subtle.importKey("spki", (await identity()).spki, { name: "RSA-OAEP", hash }, false, [
    "encrypt",
  ]);
  const wrapped = await crypto.subtle.encrypt({ name: "RSA-OAEP", ...label && { label: encode(label) } }, rsa, secret);
  const name = hash.replace("SHA-", "sha");
  const hashes = hash === "SHA-1"
    ? ""
    : `<ds:DigestMethod Algorithm="${XENC}${name}"/><MGF xmlns="${XENC_11}" Algorithm="${XENC_11}mgf1${name}"/>`;
  return `<EncryptedData xmlns="${XENC}" xmlns:ds="http://www.w3.org/2000/09/xmldsig#">` +
    `<EncryptionMethod Algorithm="${mode === "gcm" ? XENC_11 : XENC}aes${bits}-${mode}"/><ds:KeyInfo><EncryptedKey>` +
    `<EncryptionMethod Algorithm="${XENC_11}rsa-oaep"><OAEPparams>${
      btoa(label)
    }</OAEPparams>${hashes}</EncryptionMethod>` +
    `${cipherData(wrapped)}</EncryptedKey></ds:KeyInfo>${cipherData(cipher.iv, data)}</EncryptedData>`;
}

async function roundTrip(method: Parameters<typeof encrypt>[1], form: "privateKey" | "privateJwk" = "privateKey") {
  const options = { keys: [(await identity())[form]], allow: ["cbc"] as const };
  return decrypt(await encrypt("<a>é</a>", method), options).then(
    (xml) => new TextDecoder().decode(xml),
    ({ message }) => message,
  );
}

async function logIn() {
  const { privateKey: key, certificate } = await identity("P-256");
  const data = await encrypt(await signRoot(assertionFor("ada"), { key }));
  const response = await signRoot(responseAround(`<saml:EncryptedAssertion>${data}</saml:EncryptedAssertion>`), {
    key,
  });
  const service = { ...SERVICE, keys: [(await identity()).privateKey] };
  const provider = { entityId: ISSUER, keys: [certificate] };

  await saml.warmUp();
  const options = { service, provider, requestId: "_request", isFirstUse: () => true, now: NOW };
  return (await saml.verifyResponse(btoa(response), options)).nameId;
}

async function redirect() {
  const { privateKey: key, certificate } = await identity();
  const provider = { entityId: SERVICE.entityId, keys: [certificate], logoutUrl: ISSUER };
  const { url } = await saml.logoutUrl({
    service: SERVICE,
    provider,
    key,
    login: { nameId: "é" },
    relayState: "/a b+c",
  });
  const { element, relayState } = await saml.verifyRedirect(url, { provider, destination: ISSUER });
  return `${element.elements("NameID")[0].textContent} ${relayState}`;
}

const isChromium = "document" in globalThis;

export const SAML_CHECKS: [name: string, run: () => unknown, expected: unknown][] = [
  ...["gcm", "cbc"].flatMap((mode) =>
    [128, 192, 256].map((bits): [string, () => unknown, string] => [
      `aes${bits}-${mode}`,
      () => roundTrip({ mode, bits }),
      isChromium && bits === 192 ? `This runtime has no AES-${mode.toUpperCase()} with 192 bits` : "<a>é</a>",
    ])
  ),
  ["OAEP with SHA-256 and a label", () => roundTrip({ hash: "SHA-256", label: "label" }, "privateJwk"), "<a>é</a>"],
  ["OAEP with SHA-512", () => roundTrip({ hash: "SHA-512" }), "<a>é</a>"],
  ["verifyResponse", logIn, "ada"],
  ["logoutUrl and verifyRedirect", redirect, "é /a b+c"],
];
