// What wrangler.jsonc and the secrets give the Worker. An error from here is the service's fault, and ends as a 500.
/// <reference path="./platform.d.ts" />
import { type Provider, readProvider, type Service } from "@canonxml/c14n/saml";
import type { UsedId } from "./replay.ts";
import type { SessionBindings } from "./sessions.ts";

export interface Env extends SessionBindings {
  ORIGIN: string;
  PROVIDER_METADATA: string;
  CERTIFICATE: string;
  PRIVATE_KEY: string;
  ALLOW_CBC?: string;
  USED_IDS: DurableObjectNamespace<UsedId>;
}

export function serviceOf(env: Env): Service & { logoutUrl: string } {
  for (const name of ["ORIGIN", "CERTIFICATE", "PRIVATE_KEY"] as const) {
    if (!env[name]) throw new Error(`${name} is not set`);
  }

  return {
    entityId: new URL("/metadata", env.ORIGIN).href,
    consumerUrl: new URL("/acs", env.ORIGIN).href,
    logoutUrl: new URL("/slo", env.ORIGIN).href,
    keys: [env.PRIVATE_KEY],
    certificate: env.CERTIFICATE,
  };
}

export function providerOf(env: Env): Provider {
  if (!env.PROVIDER_METADATA) throw new Error("PROVIDER_METADATA is not set");

  const provider = readProvider(env.PROVIDER_METADATA);
  if (provider.validUntil && provider.validUntil <= new Date()) throw new Error("PROVIDER_METADATA has expired");
  return provider;
}
