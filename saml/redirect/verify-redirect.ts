// Reading a message from a URL, by the HTTP-Redirect binding (SAML Bindings, 3.4.4.1 and 3.4.5.2).
import { checkOptions, isString, OBJECT, type Rules } from "../../base/arguments.ts";
import { tagOf, unlessRefused } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { Trust } from "../../dsig/verify/trust.ts";
import { decodeBase64 } from "../../keys/base64.ts";
import { signatureError } from "../../keys/errors.ts";
import type { XmlElement } from "../../tree/types.ts";
import { NAME, requireOptions } from "../arguments.ts";
import { CHECK_RULES, type CheckOptions } from "../check-options.ts";
import { requireEqual, SamlError } from "../errors.ts";
import { checkIssuer, checkNotExpired, checkProvider, type Provider } from "../parties.ts";
import { SamlPolicy } from "../policy.ts";
import { checkVersion, issuerOf, PROTOCOL, withoutUndefined } from "../syntax.ts";
import { Clock } from "../time.ts";
import { inflate } from "./inflate.ts";
import { methodOf } from "./signature-method.ts";

/** What a redirect must fit. */
export interface VerifyRedirectOptions extends CheckOptions {
  /** Who must have signed it. */
  provider: Provider;
  /** The URL at which you take such messages: your service's `logoutUrl`. Do not read it from the request. */
  destination: string;
}

/** A parameter of the query. */
interface Parameter {
  /** With its name, as the query spells it. Signers differ in what they escape, and how. */
  readonly spelling: string;
  readonly value: string;
}

const RULES: Rules<VerifyRedirectOptions> = { provider: OBJECT, destination: NAME, ...CHECK_RULES };
const MESSAGES = ["SAMLRequest", "SAMLResponse"];
/** In the order in which they are signed. */
const SIGNED = [...MESSAGES, "RelayState", "SigAlg"];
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
  const parameters = parametersOf(url);
  const message = messageIn(parameters);
  await checkSignature(parameters, provider, policy);

  const { root } = policy.parse(inflate(bytesOf(message, "The message"), (bytes) => policy.checkSize(bytes)));
  requireEqual("structure", `The namespace of ${tagOf(root)}`, { expected: PROTOCOL, found: root.namespace });
  checkVersion(root);
  checkIssuer(tagOf(root), issuerOf(root), provider);
  checkNotExpired(provider, clock);
  requireEqual("recipient", "The Destination", { expected: destination, found: root.getAttribute("Destination") });
  clock.check(root);
  return withoutUndefined({ element: root, relayState: parameters.get("RelayState")?.value });
}

/** Names are compared as the application's own reader would see them, with their escapes undone. */
function parametersOf(url: string): Map<string, Parameter> {
  const query = url.slice(url.indexOf("?") + 1).split("#", 1)[0];
  const parameters = new Map<string, Parameter>();
  for (const [spelling] of query.matchAll(/[^&]+/g)) {
    const [[name, value]] = new URLSearchParams(`&${spelling}`);
    if (!SIGNED.includes(name) && name !== "Signature") continue;
    if (parameters.has(name)) throw new SamlError("structure", `The query must have one ${name}, but repeats it`);
    parameters.set(name, { spelling, value });
  }
  return parameters;
}

function messageIn(parameters: Map<string, Parameter>): Parameter {
  const messages = MESSAGES.flatMap((name) => parameters.get(name) ?? []);
  if (messages.length === 1) return messages[0];
  throw new SamlError("structure", `The query must have one SAMLRequest or SAMLResponse, but has ${messages.length}`);
}

async function checkSignature(
  parameters: Map<string, Parameter>,
  { keys }: Provider,
  policy: SamlPolicy,
): Promise<void> {
  const algorithm = parameters.get("SigAlg");
  const signature = parameters.get("Signature");
  if (!algorithm || !signature) {
    throw signatureError(
      "The redirect is not signed: it lacks SigAlg or Signature; have the provider sign its logouts",
    );
  }

  const signed = SIGNED.flatMap((name) => parameters.get(name)?.spelling ?? []).join("&");
  const method = methodOf(algorithm.value, policy);
  await new Trust(keys, undefined).authenticate(
    method,
    bytesOf(signature, "The Signature"),
    encodeUtf8(signed),
    policy,
  );
}

/** A "+" that the sender did not escape has become a space. */
function bytesOf({ value }: Parameter, what: string): Octets {
  const bytes = unlessRefused(() => decodeBase64(value.replaceAll(" ", "+"), what));
  if (!bytes) throw new SamlError("structure", `${what} of the redirect must be base64, but is not`);
  return bytes;
}
