/**
 * The service's side of a SAML 2.0 login: send the user to the provider with `loginUrl`, and learn from
 * `verifyResponse` who came back.
 *
 * @module
 */
export { XmlError, type XmlErrorCode } from "../base/error.ts";
export { KeyError } from "../keys/errors.ts";
export type { CheckOptions } from "./check-options.ts";
export { SamlError } from "./errors.ts";
export { readProvider } from "./metadata/read-provider.ts";
export { serviceMetadata } from "./metadata/service-metadata.ts";
export type { Provider, Service } from "./parties.ts";
export type { MessageOptions } from "./redirect/query.ts";
export { loginUrl, type LoginUrlOptions, logoutUrl, type LogoutUrlOptions } from "./redirect/requests.ts";
export { verifyRedirect, type VerifyRedirectOptions } from "./redirect/verify-redirect.ts";
export type { Login } from "./response/login.ts";
export type { VerifyResponseOptions } from "./response/options.ts";
export { verifyResponse } from "./response/verify-response.ts";
export { warmUpLogin as warmUp } from "./warm-up/warm-up.ts";
