import { quote } from "../../base/error.ts";
import type { XmlSource } from "../../parser/options.ts";
import { SamlError } from "../errors.ts";
import { checkHead } from "../head.ts";
import { checkIssuer, checkNotExpired } from "../parties.ts";
import { SamlPolicy } from "../policy.ts";
import { issuerOf, PROTOCOL, requiredAttribute, requireName } from "../syntax.ts";
import { Clock } from "../time.ts";
import { checkConditions } from "./conditions.ts";
import { checkDelivery } from "./delivery.ts";
import { Layers } from "./layers.ts";
import { type Login, readLogin } from "./login.ts";
import { checkResponseOptions, type VerifyResponseOptions } from "./options.ts";
import { readPosted } from "./post.ts";
import { checkStatus } from "./status.ts";

/**
 * Checks the response that a provider has posted, by every rule of SAML's Web Browser SSO profile, and tells who has
 * logged in. It decrypts what is encrypted.
 *
 * @example
 * ```ts
 * import { type Provider, type Service, verifyResponse } from "@canonxml/c14n/saml";
 *
 * const used = new Set<string>();
 *
 * async function whoIs(form: URLSearchParams, requestId: string, service: Service, provider: Provider) {
 *   const isFirstUse = (id: string) => !used.has(id) && Boolean(used.add(id));
 *   const login = await verifyResponse(form.get("SAMLResponse") ?? "", { service, provider, requestId, isFirstUse });
 *   return login.nameId;
 * }
 * ```
 *
 * @param response The form's field SAMLResponse as it came, or its XML.
 * @throws {XmlError} Unless the login is genuine, fresh and meant for you. A broken rule of SAML is a `SamlError`.
 * @throws {TypeError} If an option is missing or wrong.
 */
export async function verifyResponse(response: XmlSource, options: VerifyResponseOptions): Promise<Login> {
  checkResponseOptions(options);
  const { service, requestId } = options;
  const policy = new SamlPolicy(options);
  const clock = new Clock(options);
  const root = readPosted(response, policy);
  requireName(root, "Response", PROTOCOL);
  checkHead(root);

  const layers = new Layers(root, options, policy);
  const covered = await layers.response();
  const outer = covered?.signed ?? root;
  checkStatus(outer, { isSigned: covered !== undefined });

  const assertion = await layers.assertion(covered);
  const { signed } = assertion;
  const id = requiredAttribute(signed, "ID");
  checkHead(signed);
  checkIssuer("the assertion", issuerOf(signed), layers.provider);
  checkNotExpired(layers.provider, clock);
  checkConditions(signed, service, clock);
  const { consumerUrl } = service;
  const until = checkDelivery(signed, { response: outer, isResponseSigned: !!covered, consumerUrl, requestId, clock });

  const login = await readLogin(assertion, layers);
  await useUp(id, until, options);
  return login;
}

async function useUp(id: string, until: Date, options: VerifyResponseOptions): Promise<void> {
  const isNew: unknown = await options.isFirstUse(id, until);
  if (typeof isNew !== "boolean") throw new TypeError("isFirstUse must return true or false");
  if (!isNew) throw new SamlError("replay", `The assertion ${quote(id)} has been used before, and is good only once`);

  // The store may just have forgotten the ID, and a sender can pad a response so that its check takes that long.
  if (new Clock(options).now < until) return;
  throw new SamlError("time", `The assertion expired at ${until.toISOString()}, while it was being checked`);
}
