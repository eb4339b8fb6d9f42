// An identity provider's metadata (SAML Metadata, 2.3.2 and 2.4.3).
import { splitAtSpace } from "../../base/characters.ts";
import { quote, tagOf, unlessRefused } from "../../base/error.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { decodeBase64 } from "../../keys/base64.ts";
import { publicKeyOf } from "../../keys/public-keys.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import { ElementNode, isElementNamed } from "../../tree/nodes.ts";
import type { XmlElement } from "../../tree/types.ts";
import { WEB_ADDRESS } from "../arguments.ts";
import { SamlError } from "../errors.ts";
import type { Provider } from "../parties.ts";
import { SamlPolicy } from "../policy.ts";
import {
  collapse,
  METADATA,
  PROTOCOL,
  REDIRECT_BINDING,
  requiredAttribute,
  requireName,
  withoutUndefined,
} from "../syntax.ts";
import { earliest } from "../time.ts";

/**
 * Reads a provider's name, signing keys and addresses from its metadata. Whoever wrote the metadata decides whom you
 * trust, and no signature on it is checked here. So fetch it over HTTPS, or verify it first.
 *
 * @example
 * ```ts
 * import { readProvider } from "@canonxml/c14n/saml";
 *
 * async function fetchProvider(metadataUrl: string) {
 *   return readProvider(await (await fetch(metadataUrl)).arrayBuffer());
 * }
 * ```
 *
 * @param metadata One EntityDescriptor, as a document or as an element of a tree.
 * @throws {XmlError} If it describes no identity provider of SAML 2.0 with a signing certificate.
 */
export function readProvider(metadata: XmlSource | XmlElement): Provider {
  const entity = metadata instanceof ElementNode
    ? metadata
    : new SamlPolicy({}).parse(checkSource(metadata, "Unless it is an XmlElement, the metadata")).root;
  if (entity.localName === "EntitiesDescriptor") {
    throw new SamlError(
      "structure",
      "The metadata is a list of entities; parse it, and pass one EntityDescriptor of it",
    );
  }
  requireName(entity, "EntityDescriptor", METADATA);

  const roles = entity.elements("IDPSSODescriptor", METADATA).filter(speaksSaml2);
  if (roles.length === 0) {
    throw new SamlError("structure", "The metadata has no IDPSSODescriptor for SAML 2.0; is it that of a service?");
  }
  const keys = [...new Set(roles.flatMap(signingCertificatesOf))];
  if (keys.length === 0) throw new SamlError("structure", "The IDPSSODescriptor has no X509Certificate for signing");

  const logout = redirectEndpoint(roles, "SingleLogoutService");
  return withoutUndefined({
    entityId: collapse(requiredAttribute(entity, "entityID")),
    keys,
    signOnUrl: addressOf(redirectEndpoint(roles, "SingleSignOnService"), "Location"),
    logoutUrl: addressOf(logout, "Location"),
    logoutResponseUrl: addressOf(logout, "ResponseLocation"),
    validUntil: earliest([...roles, ...withGroups(entity)], "validUntil"),
  });
}

/** Metadata that was written by hand may lack the list. */
function speaksSaml2(role: ElementNode): boolean {
  return splitAtSpace(role.getAttribute("protocolSupportEnumeration") ?? PROTOCOL).includes(PROTOCOL);
}

function withGroups(entity: ElementNode): ElementNode[] {
  const elements = [entity];
  for (let group = entity.parent; isElementNamed(group, "EntitiesDescriptor", METADATA); group = group.parent) {
    elements.push(group);
  }
  return elements;
}

/** An X509Data is about one key. Its further certificates are those of issuers, who must not sign for the provider. */
function signingCertificatesOf(role: ElementNode): string[] {
  return role.elements("KeyDescriptor", METADATA)
    .filter((descriptor) => (descriptor.getAttribute("use") ?? "signing") === "signing")
    .flatMap((descriptor) => descriptor.elements("KeyInfo", DSIG))
    .flatMap((keyInfo) => keyInfo.elements("X509Data", DSIG))
    .flatMap((data) => data.elements("X509Certificate", DSIG).slice(0, 1))
    .map(readCertificateText);
}

function readCertificateText(certificate: ElementNode): string {
  const text = splitAtSpace(certificate.textContent).join("");
  if (unlessRefused(() => publicKeyOf(decodeBase64(text, "")))) return text;
  throw new SamlError("structure", `An ${tagOf(certificate)} of the provider is damaged: it must be the base64 of DER`);
}

function redirectEndpoint(roles: readonly ElementNode[], localName: string): ElementNode | undefined {
  return roles.flatMap((role) => role.elements(localName, METADATA))
    .find((endpoint) => endpoint.getAttribute("Binding") === REDIRECT_BINDING);
}

function addressOf(endpoint: ElementNode | undefined, attribute: string): string | undefined {
  const address = collapse(endpoint?.getAttribute(attribute) ?? "");
  if (address === "") return undefined;

  const [accepts, description] = WEB_ADDRESS;
  if (accepts(address)) return address;
  const what = `The ${attribute} of ${tagOf(endpoint!)}`;
  throw new SamlError("structure", `${what} is ${quote(address)}, but must be ${description}`);
}
