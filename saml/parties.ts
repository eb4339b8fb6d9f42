// The two sides of a login.
import { arrayOf, isObject, type Rule, type Rules } from "../base/arguments.ts";
import { TRUSTED_KEY, type TrustedKey } from "../dsig/verify/trust.ts";
import { isPublicKey, type KeyInput } from "../keys/public-keys.ts";
import type { WrappedKey } from "../xenc/encrypted-key.ts";
import { canDecrypt, KEY_RULES } from "../xenc/options.ts";
import { checkMembers, DATE, NAME, requireOptions, WEB_ADDRESS } from "./arguments.ts";
import { requireEqual, SamlError } from "./errors.ts";
import type { Clock } from "./time.ts";

/** An identity provider that you trust. `readProvider` makes one from its metadata. */
export interface Provider {
  /** Its name, which is the Issuer of its messages. */
  entityId: string;
  /** The certificates or public keys with which it signs. */
  keys: readonly TrustedKey[];
  /** Where `loginUrl` sends the user. */
  signOnUrl?: string;
  /** Where `logoutUrl` sends the user. */
  logoutUrl?: string;
  /** Where a LogoutResponse goes, if that is not `logoutUrl`. */
  logoutResponseUrl?: string;
  /** From then on, its messages are refused. */
  validUntil?: Date;
}

/** Your own application, which SAML calls the service provider. */
export interface Service {
  /** The name under which the provider knows it. An assertion must have this as its Audience. */
  entityId: string;
  /** The URL to which the provider posts its response: the assertion consumer service, or ACS. */
  consumerUrl: string;
  /** The URL at which it takes logout messages. */
  logoutUrl?: string;
  /** Its private RSA keys, to decrypt what the provider encrypts. */
  keys?: readonly KeyInput[];
  /** Instead of `keys`, as in `decrypt`. */
  decryptKey?(wrapped: WrappedKey): Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
  /** Its certificate, which `serviceMetadata` publishes. */
  certificate?: KeyInput;
}

const PROVIDER_RULES: Rules<Provider> = {
  entityId: NAME,
  keys: /* @__PURE__ */ arrayOf(TRUSTED_KEY),
  signOnUrl: WEB_ADDRESS,
  logoutUrl: WEB_ADDRESS,
  logoutResponseUrl: WEB_ADDRESS,
  validUntil: DATE,
};

const OWN_ADDRESS: Rule = [(value) => NAME[0](value) && !/^[./]/.test(value as string), "a whole URL, not a path"];

const SERVICE_RULES: Rules<Service> = {
  entityId: NAME,
  consumerUrl: OWN_ADDRESS,
  logoutUrl: OWN_ADDRESS,
  ...KEY_RULES,
  certificate: [isPublicKey, "a certificate"],
};

export function checkProvider(provider: Provider): void {
  if (!isObject(provider as unknown)) throw new TypeError("A provider must be an object, such as readProvider returns");
  checkMembers(provider, PROVIDER_RULES, "provider.");
  requireOptions(provider, ["entityId", "keys"], "provider.");
}

export function checkService(service: Service): void {
  if (!isObject(service as unknown)) throw new TypeError("The service must be an object");
  checkMembers(service, SERVICE_RULES, "service.");
  requireOptions(service, ["entityId", "consumerUrl"], "service.");
  canDecrypt(service);
}

export function checkIssuer(what: string, found: string | undefined, { entityId }: Provider): void {
  requireEqual("issuer", `The Issuer of ${what}`, { expected: entityId, found });
}

export function checkNotExpired({ validUntil }: Provider, { now }: Clock): void {
  if (!validUntil || now < validUntil) return;
  const times = `at ${validUntil.toISOString()}, and it is ${now.toISOString()}`;
  throw new SamlError("issuer", `The provider's metadata expired ${times}; fetch it again`);
}
