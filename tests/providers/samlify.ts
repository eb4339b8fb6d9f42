// samlify as an identity provider. It knows the service only from the metadata that we write.
import samlify from "samlify";
import { PROVIDER_KEYS, PROVIDER_URLS, SAML, USER } from "./parties.ts";
import { validate } from "./schemas.ts";

const REDIRECT = `${SAML}:bindings:HTTP-Redirect`;
export const EMAIL_FORMAT = "urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress";

// samlify's own template leaves the statements to its user.
const STATEMENTS = `<saml:AuthnStatement AuthnInstant="{IssueInstant}" SessionIndex="{InResponseTo}">
  <saml:AuthnContext><saml:AuthnContextClassRef>${SAML}:ac:classes:Password</saml:AuthnContextClassRef></saml:AuthnContext>
</saml:AuthnStatement>
<saml:AttributeStatement><saml:Attribute Name="groups">
  <saml:AttributeValue xsi:type="xs:string">staff</saml:AttributeValue>
  <saml:AttributeValue xsi:type="xs:string">R&amp;D &lt;i>"west"&lt;/i></saml:AttributeValue>
</saml:Attribute></saml:AttributeStatement>`;
const TEMPLATE = samlify.SamlLib.defaultLoginResponseTemplate.context
  .replace("{AuthnStatement}{AttributeStatement}", STATEMENTS);

samlify.setSchemaValidator({ validate: (xml: string) => Promise.resolve(validate(xml, "protocol")) });

interface Settings {
  signsResponse?: boolean;
  signsAssertion?: boolean;
  /** The URI of the algorithm for the data. */
  encryption?: string;
  sessionEnd?: Date;
}

export function samlifyProvider(serviceMetadata: string, settings: Settings = {}) {
  const { signsResponse = true, signsAssertion = true, encryption, sessionEnd = new Date(Date.now() + 3_600_000) } =
    settings;
  const context = TEMPLATE.replace("SessionIndex", `SessionNotOnOrAfter="${sessionEnd.toISOString()}" $&`);

  const idp = samlify.IdentityProvider({
    entityID: PROVIDER_URLS.entityId,
    privateKey: PROVIDER_KEYS.privateKey,
    signingCert: PROVIDER_KEYS.certificate,
    singleSignOnService: [{ Binding: REDIRECT, Location: PROVIDER_URLS.signOnUrl }],
    singleLogoutService: [{ Binding: REDIRECT, Location: PROVIDER_URLS.logoutUrl }],
    nameIDFormat: [EMAIL_FORMAT],
    tagPrefixedDefaults: { loginResponseTemplate: { context } },
    wantAuthnRequestsSigned: true,
    wantLogoutRequestSigned: true,
    wantLogoutResponseSigned: true,
    ...encryption && { isAssertionEncrypted: true, dataEncryptionAlgorithm: encryption },
  });
  const sp = samlify.ServiceProvider({
    metadata: serviceMetadata,
    wantMessageSigned: signsResponse,
    wantLogoutRequestSigned: true,
    wantLogoutResponseSigned: true,
  });
  sp.entityMeta.isWantAssertionsSigned = () => signsAssertion;

  /** The SAMLResponse for a signed request. Its SessionIndex is the request's ID. */
  async function answer(url: string, email = USER.nameId): Promise<string> {
    const request = await idp.parseLoginRequest(sp, "redirect", asRequest(url));
    const encryptThenSign = true;
    return (await idp.createLoginResponse(sp, request, "post", { email }, undefined, encryptThenSign)).context;
  }

  return { idp, sp, answer, metadata: idp.getMetadata() };
}

/** A URL in the form that samlify takes. */
export function asRequest(url: string) {
  const { search, searchParams } = new URL(url);
  return { query: Object.fromEntries(searchParams), octetString: search.slice(1).replace(/&Signature=.*/, "") };
}
