// What a client or a provider sends to the example Worker is never the service's fault.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { sign } from "node:crypto";
import { deflateRawSync } from "node:zlib";
import { DSIG } from "../../fuzz/properties/saml/encryption.ts";
import { assertionFor, ISSUER, responseAround, SAML, SERVICE, signRoot } from "../../fuzz/properties/saml/responses.ts";
import { PROVIDER_KEYS } from "../providers/parties.ts";
import { withExampleWorker } from "./example-worker.ts";

/** It has no SingleLogoutService. */
const PROVIDER_METADATA = `<EntityDescriptor xmlns="${SAML}metadata" entityID="${ISSUER}"><IDPSSODescriptor>
  <KeyDescriptor><KeyInfo xmlns="${DSIG}"><X509Data>
    <X509Certificate>${Buffer.from(PROVIDER_KEYS.certificateDer).toString("base64")}</X509Certificate>
  </X509Data></KeyInfo></KeyDescriptor>
  <SingleSignOnService Binding="${SAML}bindings:HTTP-Redirect" Location="${ISSUER}/sso"/>
</IDPSSODescriptor></EntityDescriptor>`;

async function formThatNeverExpires() {
  const assertion = assertionFor("ada")
    .replace(/NotBefore="[^"]*"/, "")
    .replace(/NotOnOrAfter="[^"]*"/g, 'NotOnOrAfter="9999-12-31T23:59:59Z"')
    .replace("</saml:Audience>", "/metadata$&");
  const SAMLResponse = btoa(responseAround(await signRoot(assertion, { key: PROVIDER_KEYS.privateKey })));
  return new URLSearchParams({ SAMLResponse });
}

function logoutQuery() {
  const xml = `<p:LogoutRequest xmlns:p="${SAML}protocol" xmlns="${SAML}assertion" ID="_l" Version="2.0" ` +
    `Destination="${SERVICE.entityId}/slo"><Issuer>${ISSUER}</Issuer><NameID>ada</NameID></p:LogoutRequest>`;
  const query = new URLSearchParams({
    SAMLRequest: deflateRawSync(xml).toString("base64"),
    SigAlg: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
  });
  query.set("Signature", sign("sha256", Buffer.from(`${query}`), PROVIDER_KEYS.privateKey).toString("base64"));
  return query;
}

Deno.test("the example Worker answers odd messages without a 500", async () => {
  await withExampleWorker({ PROVIDER_METADATA, ORIGIN: SERVICE.entityId }, async (site) => {
    async function ask(path: string, cookie = "", body?: URLSearchParams) {
      const method = body ? "POST" : "GET";
      const response = await fetch(site + path, { method, body, headers: { cookie }, redirect: "manual" });
      const [session = ""] = response.headers.getSetCookie();
      return { status: response.status, text: await response.text(), session: session.split(";")[0] };
    }
    assert.equal((await ask("login?next=%00")).status, 303);

    const form = await formThatNeverExpires();
    assert.equal((await ask("acs", "__Host-request=\xEF\xBF\xBF", form)).status, 403);
    const { status, session } = await ask("acs", "__Host-request=_request", form);
    assert.equal(status, 303);
    assert.equal((await ask("acs", "__Host-request=_request", form)).status, 403);

    assert.match((await ask("", session)).text, /Hello, ada/);
    assert.equal((await ask(`slo?${logoutQuery()}`)).status, 200);
    assert.doesNotMatch((await ask("", session)).text, /Hello/);
  });
});
