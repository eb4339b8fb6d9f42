// A made-up identity provider.
import { sign, type SignOptions } from "../../../dsig/mod.ts";

export const SAML = "urn:oasis:names:tc:SAML:2.0:";
export const ISSUER = "https://idp.example.org";
export const SERVICE = { entityId: "https://app.example.org", consumerUrl: "https://app.example.org/acs" };
export const NOW = new Date("2030-01-01T12:00:00Z");

const ISSUED = 'Version="2.0" IssueInstant="2030-01-01T12:00:00Z"';

/** An assertion that holds at NOW for the request "_request". Its ID follows from the user's name. */
export function assertionFor(user: string): string {
  return `<saml:Assertion xmlns:saml="${SAML}assertion" ID="_${user}" ${ISSUED}>` +
    `<saml:Issuer>${ISSUER}</saml:Issuer>` +
    `<saml:Subject><saml:NameID Format="urn:example:format">${user}</saml:NameID>` +
    `<saml:SubjectConfirmation Method="${SAML}cm:bearer"><saml:SubjectConfirmationData ` +
    `InResponseTo="_request" NotOnOrAfter="2030-01-01T12:05:00Z" Recipient="${SERVICE.consumerUrl}"/>` +
    "</saml:SubjectConfirmation></saml:Subject>" +
    '<saml:Conditions NotBefore="2030-01-01T11:59:00Z" NotOnOrAfter="2030-01-01T13:00:00Z">' +
    `<saml:AudienceRestriction><saml:Audience>${SERVICE.entityId}</saml:Audience></saml:AudienceRestriction>` +
    "</saml:Conditions>" +
    `<saml:AuthnStatement AuthnInstant="2030-01-01T11:58:00Z" SessionIndex="session of ${user}"/>` +
    '<saml:AttributeStatement><saml:Attribute Name="role">' +
    `<saml:AttributeValue>role of ${user}</saml:AttributeValue></saml:Attribute></saml:AttributeStatement>` +
    "</saml:Assertion>";
}

export function responseAround(content: string, id = "_response"): string {
  return `<samlp:Response xmlns:samlp="${SAML}protocol" xmlns:saml="${SAML}assertion" ID="${id}" ${ISSUED} ` +
    `Destination="${SERVICE.consumerUrl}" InResponseTo="_request"><saml:Issuer>${ISSUER}</saml:Issuer>` +
    `<samlp:Status><samlp:StatusCode Value="${SAML}status:Success"/></samlp:Status>${content}</samlp:Response>`;
}

/** Signs the root element by its ID, with the Signature as its first child unless it has an Issuer. */
export async function signRoot(xml: string, options: SignOptions): Promise<string> {
  const id = / ID="([^"]*)"/.exec(xml)![1];
  const place = /^<[^>]*><(saml:)?Issuer/.test(xml) ? { after: { localName: "Issuer" } } : { firstIn: { id } };
  return new TextDecoder().decode(await sign(xml, { ...options.references ? {} : { ids: [id] }, place, ...options }));
}
