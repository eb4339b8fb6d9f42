// Reading a message from a URL, by the HTTP-Redirect binding (SAML Bindings, 3.4.4.1 and 3.4.5.2).
import { checkOptions, isString, OBJECT, type Rules } from "../../base/arguments.ts";
import { tagOf } from "../../base/error.ts";
import { Trust } from "../../dsig/verify/trust.ts";
import { signatureError } from "../../keys/errors.ts";
import type { XmlElement } from "../../tree/types.ts";
import { NAME, requireOptions } from "../arguments.ts";
import { CHECK_RULES, type CheckOptions } from "../check-options.ts";
import { requireEqual } from "../errors.ts";
import { checkHead } from "../head.ts";
import { checkIssuer, checkNotExpired, checkProvider, type Provider } from "../parties.ts";
import { SamlPolicy } from "../policy.ts";
import { issuerOf, PROTOCOL, requiredAttribute, withoutUndefined } from "../syntax.ts";
import { Clock } from "../time.ts";
import { inflate } from "./inflate.ts";
import { ReceivedQuery } from "./received-query.ts";
import { methodOf } from "./signature-method.ts";

/** What a redirect must fit. */
export interface VerifyRedirectOptions extends CheckOptions {
  /** Who must have signed it. */
  provider: Provider;
  /** The URL at which you take such messages: your service's `logoutUrl`. Do not read it from the request. */
  destination: string;
}

const RULES: Rules<VerifyRedirectOptions> = { provider: OBJECT, destination: NAME, ...CHECK_RULES };
/** Base64 with every character escaped is four times as long as what it holds. */
const MOST_EXPANSION = 5;

/**
 * Checks a signed message that the provider has sent in a URL, such as a LogoutRequest or LogoutResponse.
 *
 * @example
 * ```ts
 * import { type Provider, verifyRedirect } from "@canonxml/c14n/saml";
 *
 * async function whoLogsOut(request: Request, provider: Provider) {
 *   const { element } = await verifyRedirect(request.url, { provider, destination: "https://app.example.org/logout" });
 *   return element.localName === "LogoutRequest" ? element.elements("NameID").at(0)?.textContent : undefined;
 * }
 * ```
 *
 * @param url The URL as it came, or its path and query. A query that was decoded and written anew no longer verifies.
 * @throws {XmlError} Unless the provider signed the message for this destination, and it has not expired.
 */
export async function verifyRedirect(
  url: string,
  options: VerifyRedirectOptions,
): Promise<{ element: XmlElement; relayState?: string }> {
  if (!isString(url)) throw new TypeError("The URL must be a string");
  checkOptions(options, RULES);
  requireOptions(options, ["provider", "destination"]);
  const { provider, destination } = options;
  checkProvider(provider);
  const policy = new SamlPolicy(options);
  const clock = new Clock(options);

  policy.checkSize(url.length / MOST_EXPANSION);
  const query = new ReceivedQuery(url);
  await checkSignature(query, provider, policy);

  const { root } = policy.parse(inflate(query.bytes(query.messageName), (bytes) => policy.checkSize(bytes)));
  requireEqual("structure", `The namespace of ${tagOf(root)}`, { expected: PROTOCOL, found: root.namespace });
  checkHead(root);
  requiredAttribute(root, "ID");
  checkIssuer(tagOf(root), issuerOf(root), provider);
  checkNotExpired(provider, clock);
  requireEqual("recipient", "The Destination", { expected: destination, found: root.getAttribute("Destination") });
  clock.check(root);
  return withoutUndefined({ element: root, relayState: query.text("RelayState") });
}

async function checkSignature(query: ReceivedQuery, { keys }: Provider, policy: SamlPolicy): Promise<void> {
  const algorithm = query.text("SigAlg");
  if (algorithm === undefined || !query.has("Signature")) {
    throw signatureError(
      "The redirect is not signed: it lacks SigAlg or Signature; have the provider sign its logouts",
    );
  }

  const method = methodOf(algorithm, policy);
  await new Trust(keys, undefined).authenticate(method, query.bytes("Signature"), query.signedBytes(), policy);
}
