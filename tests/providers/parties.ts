// The service that logs in at each outside provider, and the keys of both sides.
import { type Provider, verifyResponse } from "../../saml/mod.ts";
import { identity } from "../support/keys.ts";

export const SAML = "urn:oasis:names:tc:SAML:2.0";
export const PROVIDER_KEYS = await identity("RSA", "provider");
export const SERVICE_KEYS = await identity("RSA", "service");

export const PROVIDER_URLS = {
  entityId: "https://idp.example.org/metadata",
  signOnUrl: "https://idp.example.org/sso",
  logoutUrl: "https://idp.example.org/slo",
};

export const SERVICE = {
  entityId: "https://sp.example.org/metadata",
  consumerUrl: "https://sp.example.org/acs",
  logoutUrl: "https://sp.example.org/slo",
  keys: [SERVICE_KEYS.privateKey],
  certificate: SERVICE_KEYS.certificate,
};

export const USER = { nameId: "zoë&<b>@example.org", groups: ["staff", `R&D <i>"west"</i>`] };

export const SIGNED_PARTS = [
  { name: "Response", signsResponse: true, signsAssertion: false },
  { name: "assertion", signsResponse: false, signsAssertion: true },
  { name: "Response and assertion", signsResponse: true, signsAssertion: true },
];

export function logIn(response: string, provider: Provider, requestId: string | null, allow: "cbc"[] = []) {
  return verifyResponse(response, { service: SERVICE, provider, requestId, isFirstUse: () => true, allow });
}
