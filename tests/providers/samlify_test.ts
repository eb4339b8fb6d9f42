import assert from "node:assert/strict";
import { loginUrl, logoutUrl, readProvider, serviceMetadata, verifyRedirect } from "../../saml/mod.ts";
import { logIn, PROVIDER_KEYS, PROVIDER_URLS, SERVICE, SERVICE_KEYS, SIGNED_PARTS, USER } from "./parties.ts";
import { asRequest, EMAIL_FORMAT, samlifyProvider } from "./samlify.ts";
import { NEEDS_SCHEMAS } from "./schemas.ts";

const ENCRYPTIONS = [
  undefined,
  "http://www.w3.org/2001/04/xmlenc#aes128-cbc",
  "http://www.w3.org/2001/04/xmlenc#aes256-cbc",
  "http://www.w3.org/2009/xmlenc11#aes128-gcm",
  "http://www.w3.org/2009/xmlenc11#aes256-gcm",
];

const { idp, sp, answer, metadata } = samlifyProvider(serviceMetadata(SERVICE));
const provider = readProvider(metadata);
const parties = { service: SERVICE, provider, key: SERVICE_KEYS.privateKey, relayState: "/a b?c=d&é" };

for (const { name, ...signs } of SIGNED_PARTS) {
  Deno.test(`samlify's login with a signed ${name}, under each encryption`, NEEDS_SCHEMAS, async () => {
    for (const encryption of ENCRYPTIONS) {
      const { url, id } = await loginUrl(parties);
      const response = await samlifyProvider(serviceMetadata(SERVICE), { ...signs, encryption }).answer(url);
      assert(atob(response).includes(encryption ?? "<saml:Assertion"));

      const needsAllowance = encryption?.endsWith("cbc") && !signs.signsResponse;
      if (needsAllowance) await assert.rejects(logIn(response, provider, id), /cbc/);

      const login = await logIn(response, provider, id, needsAllowance ? ["cbc"] : []);
      assert.deepEqual(
        [login.issuer, login.nameId, login.nameIdFormat, login.sessionIndex, login.attributes],
        [PROVIDER_URLS.entityId, USER.nameId, EMAIL_FORMAT, id, new Map([["groups", USER.groups]])],
      );
    }
  });
}

Deno.test("samlify refuses a request that another key has signed", NEEDS_SCHEMAS, async () => {
  const { url } = await loginUrl({ ...parties, key: PROVIDER_KEYS.privateKey });
  await assert.rejects(answer(url), /SIGNATURE_VERIFICATION/);
});

Deno.test("samlify answers our LogoutRequest", NEEDS_SCHEMAS, async () => {
  const { url, id } = await logoutUrl({ ...parties, login: { nameId: USER.nameId, sessionIndex: "s1" } });
  const request = await idp.parseLogoutRequest(sp, "redirect", asRequest(url));
  assert.deepEqual([request.extract.nameID, request.extract.sessionIndex], [USER.nameId, "s1"]);

  const { context } = idp.createLogoutResponse(sp, request, "redirect", parties.relayState);
  const { element, relayState } = await verifyRedirect(context, { provider, destination: SERVICE.logoutUrl });
  assert.deepEqual([element.getAttribute("InResponseTo"), relayState], [id, parties.relayState]);
});

Deno.test("we answer samlify's LogoutRequest", NEEDS_SCHEMAS, async () => {
  const { context, id } = idp.createLogoutRequest(sp, "redirect", { logoutNameID: USER.nameId });
  const { element } = await verifyRedirect(context, { provider, destination: SERVICE.logoutUrl });
  assert.equal(element.elements("NameID")[0].textContent, USER.nameId);

  const { url } = await logoutUrl({ ...parties, inResponseTo: element.getAttribute("ID") });
  const { extract } = await idp.parseLogoutResponse(sp, "redirect", asRequest(url));
  assert.equal(extract.response.inResponseTo, id);
});
