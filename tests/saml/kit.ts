// Responses with one thing changed, and what becomes of them.
import assert from "node:assert/strict";
import type { SignOptions } from "../../dsig/mod.ts";
import { encryptedData, type Encryption, forKey } from "../../fuzz/properties/saml/encryption.ts";
import { assertionFor, ISSUER, NOW, responseAround, SERVICE, signRoot } from "../../fuzz/properties/saml/responses.ts";
import { SamlError, verifyResponse, type VerifyResponseOptions, XmlError } from "../../saml/mod.ts";
import { identity } from "../support/keys.ts";

export const signer = await identity("P-256", "provider");
export const stranger = await identity("P-256", "stranger");
export const own = await identity("RSA", "service");
export const provider = { entityId: ISSUER, keys: [signer.certificate] };
export const service = { ...SERVICE, keys: [own.privateKey] };

export type Edit = (xml: string) => string | Promise<string>;

/** A replacement that must change something. */
export const change = (from: string | RegExp, to: string) => (xml: string) => {
  const changed = xml.replace(from, to);
  assert.notEqual(changed, xml, `${from} changes nothing`);
  return changed;
};

export const signed = (xml: string, options: SignOptions = {}) => signRoot(xml, { key: signer.privateKey, ...options });

export const sealed = (name: string, plaintext: string, encryption: Partial<Encryption> = {}) =>
  `<saml:${name}>${encryptedData(plaintext, { ...forKey(own.publicKey), ...encryption })}</saml:${name}>`;

export interface Plan {
  signs?: "assertion" | "response" | "both" | "nothing";
  /** The provider makes these changes before it signs. */
  assertion?: Edit;
  response?: Edit;
  encryption?: Partial<Encryption>;
  /** This one comes after it. */
  sent?: Edit;
}

export async function respond({ signs = "assertion", encryption, ...edits }: Plan = {}) {
  const same: Edit = (xml) => xml;
  const { assertion = same, response = same, sent = same } = edits;
  let xml = await assertion(assertionFor("ada"));
  if (signs === "assertion" || signs === "both") xml = await signed(xml);
  xml = await response(responseAround(encryption ? sealed("EncryptedAssertion", xml, encryption) : xml));
  if (signs === "response" || signs === "both") xml = await signed(xml);
  return await sent(xml);
}

export const OPTIONS: VerifyResponseOptions = {
  service,
  provider,
  requestId: "_request",
  isFirstUse: () => true,
  now: NOW,
};

export async function logIn(plan: Plan = {}, options: Partial<VerifyResponseOptions> = {}) {
  return await verifyResponse(await respond(plan), { ...OPTIONS, ...options });
}

export function describe(error: unknown) {
  assert(error instanceof XmlError, `${error}`);
  return `${error instanceof SamlError ? error.reason : error.code}: ${error.message}`;
}

/** The pattern is matched against the reason or code, and the message. No ID may have been used up. */
export async function refuses(plan: Plan, pattern: RegExp, options: Partial<VerifyResponseOptions> = {}) {
  const isFirstUse = () => assert.fail(`${pattern} used up the ID`);
  const xml = await respond(plan);
  assert.match(await verifyResponse(xml, { ...OPTIONS, isFirstUse, ...options }).then(() => "", describe), pattern);
}
