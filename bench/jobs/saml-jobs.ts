import { Buffer } from "node:buffer";
import { sign } from "../../dsig/mod.ts";
import { verifyResponse } from "../../saml/mod.ts";
import { identity } from "../../tests/support/keys.ts";
import { calibrate, DIFFERS, NOT_INSTALLED, type OwnJob, race, type Row, timer } from "../measure.ts";

const SAML = "urn:oasis:names:tc:SAML:2.0";
const PROVIDER = "https://idp.example.org/metadata";
const SERVICE = { entityId: "https://sp.example.org/metadata", consumerUrl: "https://sp.example.org/acs" };
const REQUEST_ID = "_request";
/** Most of this code runs once for each login, so V8 needs some thousand logins before it has optimized it. */
const WARM_UP_MILLISECONDS = 4000;

function responseWith(attributeCount: number): string {
  const now = new Date().toISOString();
  const end = new Date(Date.now() + 60 * 60_000).toISOString();
  const attributes = Array.from({ length: attributeCount }, (_, index) => `
      <saml:Attribute Name="urn:example:attribute:${index}" NameFormat="${SAML}:attrname-format:uri">
        <saml:AttributeValue xsi:type="xs:string">value ${index}</saml:AttributeValue>
      </saml:Attribute>`);

  return `<samlp:Response xmlns:samlp="${SAML}:protocol" xmlns:saml="${SAML}:assertion" ID="_response" Version="2.0"
    IssueInstant="${now}" Destination="${SERVICE.consumerUrl}" InResponseTo="${REQUEST_ID}">
  <saml:Issuer>${PROVIDER}</saml:Issuer>
  <samlp:Status><samlp:StatusCode Value="${SAML}:status:Success"/></samlp:Status>
  <saml:Assertion xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
      ID="_assertion" Version="2.0" IssueInstant="${now}">
    <saml:Issuer>${PROVIDER}</saml:Issuer>
    <saml:Subject>
      <saml:NameID Format="${SAML}:nameid-format:persistent">ann</saml:NameID>
      <saml:SubjectConfirmation Method="${SAML}:cm:bearer">
        <saml:SubjectConfirmationData NotOnOrAfter="${end}" Recipient="${SERVICE.consumerUrl}" InResponseTo="${REQUEST_ID}"/>
      </saml:SubjectConfirmation>
    </saml:Subject>
    <saml:Conditions NotBefore="${now}" NotOnOrAfter="${end}">
      <saml:AudienceRestriction><saml:Audience>${SERVICE.entityId}</saml:Audience></saml:AudienceRestriction>
    </saml:Conditions>
    <saml:AuthnStatement AuthnInstant="${now}" SessionIndex="_session">
      <saml:AuthnContext><saml:AuthnContextClassRef>${SAML}:ac:classes:Password</saml:AuthnContextClassRef></saml:AuthnContext>
    </saml:AuthnStatement>
    <saml:AttributeStatement>${attributes.join("")}
    </saml:AttributeStatement>
  </saml:Assertion>
</samlp:Response>`;
}

/** Each side takes the form's base64, checks both signatures and reads the attributes. Neither has a store to ask. */
async function besideNodeSaml(xml: string): Promise<Pick<Row, "ratio" | "detail">> {
  const nodeSaml = await import("@node-saml/node-saml").catch(() => undefined);
  if (!nodeSaml) return { ratio: NOT_INSTALLED };

  const { privateKey: key, certificate } = await identity();
  const signing = { key, certificate, place: { after: { localName: "Issuer" } } };
  const inner = await sign(xml, { ...signing, ids: ["_assertion"] });
  const SAMLResponse = Buffer.from(await sign(inner, { ...signing, ids: ["_response"] })).toString("base64");

  const provider = { entityId: PROVIDER, keys: [certificate] };
  const options = { service: SERVICE, provider, requestId: REQUEST_ID, isFirstUse: () => true };
  const peer = new nodeSaml.SAML({
    issuer: SERVICE.entityId,
    callbackUrl: SERVICE.consumerUrl,
    idpIssuer: PROVIDER,
    idpCert: certificate,
    wantAuthnResponseSigned: true,
    wantAssertionsSigned: true,
  });

  const ours = async (): Promise<unknown> => (await verifyResponse(SAMLResponse, options)).nameId;
  const theirs = async (): Promise<unknown> => (await peer.validatePostResponseAsync({ SAMLResponse })).profile?.nameID;
  if (await ours() !== await theirs()) return { ratio: DIFFERS };

  for (const side of [theirs, ours]) await calibrate(timer(side), WARM_UP_MILLISECONDS);
  return await race(timer(ours), timer(theirs));
}

export const SAML_JOBS: Record<string, OwnJob> = {
  async *"verifyResponse / node-saml"() {
    for (const count of [5, 50]) {
      yield { document: `${count} attributes`, ...await besideNodeSaml(responseWith(count)) };
    }
  },
};
