// A service's own metadata (SAML Metadata, 2.4.4).
import { withPrefix } from "../../edit/markup.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { readCertificate } from "../../keys/certificate.ts";
import { CIPHERS } from "../../xenc/ciphers.ts";
import { OAEP_WITH_SHA1_MASK } from "../../xenc/encrypted-key.ts";
import { canDecrypt } from "../../xenc/options.ts";
import { checkService, type Service } from "../parties.ts";
import { METADATA, POST_BINDING, PROTOCOL, REDIRECT_BINDING } from "../syntax.ts";

const md = /* @__PURE__ */ withPrefix("md");
const ds = /* @__PURE__ */ withPrefix("ds");

/**
 * Writes the metadata by which a provider knows your service. The `certificate` is published for signing, and also for
 * encryption if the service has `keys` or `decryptKey`.
 *
 * @example
 * ```ts
 * import { serviceMetadata } from "@canonxml/c14n/saml";
 *
 * const xml = serviceMetadata({ entityId: "https://app.example.org", consumerUrl: "https://app.example.org/acs" });
 * const response = new Response(xml, { headers: { "content-type": "application/samlmetadata+xml" } });
 * ```
 */
export function serviceMetadata(service: Service): string {
  checkService(service);
  const { entityId, consumerUrl, logoutUrl } = service;

  const role = md(
    "SPSSODescriptor",
    { protocolSupportEnumeration: PROTOCOL, WantAssertionsSigned: "true" },
    keyDescriptors(service),
    logoutUrl === undefined ? "" : md("SingleLogoutService", { Binding: REDIRECT_BINDING, Location: logoutUrl }),
    md("AssertionConsumerService", { Binding: POST_BINDING, Location: consumerUrl, index: "0", isDefault: "true" }),
  );
  return md("EntityDescriptor", { "xmlns:md": METADATA, entityID: entityId }, role);
}

/** Only methods that need no allowance and that every runtime has are offered. */
function keyDescriptors(service: Service): string {
  if (service.certificate === undefined) return "";
  const certificate = ds("X509Certificate", {}, encodeBase64(readCertificate(service.certificate).der));
  const keyInfo = ds("KeyInfo", { "xmlns:ds": DSIG }, ds("X509Data", {}, certificate));
  const signing = md("KeyDescriptor", { use: "signing" }, keyInfo);
  if (!canDecrypt(service)) return signing;

  const ciphers = CIPHERS.filter(({ name, bits }) => name === "AES-GCM" && bits !== 192).map(({ uri }) => uri);
  const methods = [...ciphers, OAEP_WITH_SHA1_MASK].map((uri) => md("EncryptionMethod", { Algorithm: uri }));
  return signing + md("KeyDescriptor", { use: "encryption" }, keyInfo, ...methods);
}
