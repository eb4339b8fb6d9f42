// The messages that a service sends (SAML Core, 3.4.1 and 3.7).
import { BOOLEAN, checkOptions, isString, OBJECT, type Rules } from "../../base/arguments.ts";
import { SIGNER_RULES } from "../../dsig/template/signer.ts";
import { type Attributes, escapeText, TEXT, withPrefix } from "../../edit/markup.ts";
import { hexOf } from "../../keys/der.ts";
import { checkMembers, NAME, requireOptions } from "../arguments.ts";
import { checkProvider, checkService } from "../parties.ts";
import type { Login } from "../response/login.ts";
import { ASSERTION, POST_BINDING, PROTOCOL, SUCCESS, VERSION } from "../syntax.ts";
import { type MessageOptions, urlFor } from "./query.ts";

/** What to ask of the provider. */
export interface LoginUrlOptions extends MessageOptions {
  /** Asks it to check the user again, even if it has a session. */
  forceAuthn?: boolean;
  /** The URI of the kind of name that you want. */
  nameIdFormat?: string;
}

/** Which logout message to send. One of `login` and `inResponseTo` is needed. */
export interface LogoutUrlOptions extends MessageOptions {
  /** The login to end, with a LogoutRequest. These members of it are enough, so keep them with your session. */
  login?: Pick<Login, "nameId" | "nameIdFormat" | "nameQualifier" | "spNameQualifier" | "sessionIndex">;
  /** The ID of the provider's LogoutRequest, to answer it with a LogoutResponse. */
  inResponseTo?: string;
}

type Session = NonNullable<LogoutUrlOptions["login"]>;

/** The parts of a message that depend on its kind. */
interface Body {
  readonly name: "AuthnRequest" | "LogoutRequest" | "LogoutResponse";
  readonly destination: string;
  readonly attributes?: Attributes;
  readonly content: string;
}

/** SAML Core, 1.3.4, asks for 160 random bits. */
const ID_BYTES = 20;

const MESSAGE_RULES: Rules<MessageOptions> = {
  service: OBJECT,
  provider: OBJECT,
  relayState: [(value) => isString(value) && !/\p{Cs}/u.test(value), "a string without lone surrogates"],
  key: SIGNER_RULES.key,
  signer: SIGNER_RULES.signer,
};
const SESSION_RULES: Rules<Session> = {
  nameId: TEXT,
  nameIdFormat: TEXT,
  nameQualifier: TEXT,
  spNameQualifier: TEXT,
  sessionIndex: TEXT,
};

const saml = /* @__PURE__ */ withPrefix("saml");
const samlp = /* @__PURE__ */ withPrefix("samlp");

/**
 * Makes the URL that starts a login. Keep its `id` with the browser, as in a cookie, for `verifyResponse`.
 *
 * @example
 * ```ts
 * import { loginUrl } from "@canonxml/c14n/saml";
 *
 * const { url, id } = await loginUrl({
 *   service: { entityId: "https://app.example.org", consumerUrl: "https://app.example.org/acs" },
 *   provider: { entityId: "https://idp.example.org", keys: [], signOnUrl: "https://idp.example.org/sso" },
 * });
 * ```
 */
export async function loginUrl(options: LoginUrlOptions): Promise<{ url: string; id: string }> {
  checkMessageOptions(options, { ...MESSAGE_RULES, forceAuthn: BOOLEAN, nameIdFormat: NAME });
  const { service, provider, forceAuthn, nameIdFormat } = options;
  requireOptions(provider, ["signOnUrl"], "provider.");

  return await send(options, {
    name: "AuthnRequest",
    destination: provider.signOnUrl!,
    attributes: {
      ForceAuthn: forceAuthn ? "true" : undefined,
      ProtocolBinding: POST_BINDING,
      AssertionConsumerServiceURL: service.consumerUrl,
    },
    content: samlp("NameIDPolicy", { Format: nameIdFormat, AllowCreate: "true" }),
  });
}

/**
 * Makes the URL that asks the provider to end a `login`, or else the one that answers its own request for a logout.
 *
 * @example
 * ```ts
 * import { logoutUrl } from "@canonxml/c14n/saml";
 *
 * const { url } = await logoutUrl({
 *   service: { entityId: "https://app.example.org", consumerUrl: "https://app.example.org/acs" },
 *   provider: { entityId: "https://idp.example.org", keys: [], logoutUrl: "https://idp.example.org/slo" },
 *   login: { nameId: "ada@example.org", sessionIndex: "_7" },
 * });
 * ```
 */
export async function logoutUrl(options: LogoutUrlOptions): Promise<{ url: string; id: string }> {
  checkMessageOptions(options, { ...MESSAGE_RULES, login: OBJECT, inResponseTo: NAME });
  const { provider, login, inResponseTo } = options;
  if (!login === !inResponseTo) throw new TypeError('logoutUrl needs one of the options "login" and "inResponseTo"');
  requireOptions(provider, ["logoutUrl"], "provider.");

  const destination = provider.logoutUrl!;
  if (login) return await send(options, { name: "LogoutRequest", destination, content: sessionMarkup(login) });
  return await send(options, {
    name: "LogoutResponse",
    destination: provider.logoutResponseUrl ?? destination,
    attributes: { InResponseTo: inResponseTo },
    content: samlp("Status", {}, samlp("StatusCode", { Value: SUCCESS })),
  });
}

function checkMessageOptions<Options extends MessageOptions>(options: Options, rules: Rules<Options>): void {
  checkOptions(options, rules);
  requireOptions(options, ["service", "provider"]);
  checkService(options.service);
  checkProvider(options.provider);
}

function sessionMarkup(session: Session): string {
  checkMembers(session, SESSION_RULES, "login.");
  const { nameId, nameIdFormat, nameQualifier, spNameQualifier, sessionIndex } = session;
  if (nameId === undefined) throw new TypeError("The login has no nameId, so the provider cannot be asked to end it");

  const attributes = { NameQualifier: nameQualifier, SPNameQualifier: spNameQualifier, Format: nameIdFormat };
  const index = sessionIndex === undefined ? "" : samlp("SessionIndex", {}, escapeText(sessionIndex));
  return saml("NameID", attributes, escapeText(nameId)) + index;
}

async function send(options: MessageOptions, body: Body): Promise<{ url: string; id: string }> {
  const { name, destination, attributes, content } = body;
  const id = `_${hexOf(crypto.getRandomValues(new Uint8Array(ID_BYTES)))}`;
  const head = {
    "xmlns:samlp": PROTOCOL,
    "xmlns:saml": ASSERTION,
    ID: id,
    Version: VERSION,
    IssueInstant: new Date().toISOString().replace(/\.\d+/, ""),
    Destination: destination,
  };

  const xml = samlp(
    name,
    { ...head, ...attributes },
    saml("Issuer", {}, escapeText(options.service.entityId)),
    content,
  );
  const parameter = name === "LogoutResponse" ? "SAMLResponse" : "SAMLRequest";
  return { url: await urlFor({ parameter, destination, xml }, options), id };
}
