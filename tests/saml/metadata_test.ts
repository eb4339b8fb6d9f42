import assert from "node:assert/strict";
import { DSIG } from "../../fuzz/properties/saml/encryption.ts";
import { ISSUER, SAML, SERVICE } from "../../fuzz/properties/saml/responses.ts";
import { parse } from "../../mod.ts";
import { KeyError, readProvider, serviceMetadata } from "../../saml/mod.ts";
import { select } from "../../xpath/mod.ts";
import { change, describe, logIn, own, signer, stranger } from "./kit.ts";

const bare = ({ certificate }: { certificate: string }) => certificate.replace(/-----.*|\n/g, "");
const key = (use: string, ...owners: { certificate: string }[]) =>
  `<KeyDescriptor ${use}><KeyInfo xmlns="${DSIG}"><X509Data>${
    owners.map((owner) => `<X509Certificate>\n  ${bare(owner)}\n</X509Certificate>`).join("")
  }</X509Data></KeyInfo></KeyDescriptor>`;
const endpoint = (name: string, binding: string, more = "") =>
  `<${name} Binding="${SAML}bindings:HTTP-${binding}" Location="${ISSUER}/${name}/${binding}" ${more}/>`;

const ENTITY = `<EntityDescriptor xmlns="${SAML}metadata" entityID="${ISSUER}" validUntil="2033-01-01T00:00:00Z">
  <SPSSODescriptor protocolSupportEnumeration="${SAML}protocol" validUntil="2000-01-01T00:00:00Z">${
  key("", stranger)
}</SPSSODescriptor>
  <IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:1.1:protocol">${
  key("", stranger)
}</IDPSSODescriptor>
  <IDPSSODescriptor protocolSupportEnumeration="urn:other ${SAML}protocol" validUntil="2032-01-01T00:00:00Z">
    ${key('use="encryption"', stranger)}${key('use="signing"', own, stranger)}${key("", signer)}
    ${endpoint("SingleLogoutService", "Redirect", `ResponseLocation="${ISSUER}/done"`)}
    ${endpoint("SingleSignOnService", "POST")}${endpoint("SingleSignOnService", "Redirect")}
  </IDPSSODescriptor>
</EntityDescriptor>`;

Deno.test("readProvider takes the provider's signing keys, its addresses and the earliest validUntil", async () => {
  const provider = readProvider(ENTITY);
  assert.deepEqual(provider, {
    entityId: ISSUER,
    keys: [bare(own), bare(signer)],
    signOnUrl: `${ISSUER}/SingleSignOnService/Redirect`,
    logoutUrl: `${ISSUER}/SingleLogoutService/Redirect`,
    logoutResponseUrl: `${ISSUER}/done`,
    validUntil: new Date("2032-01-01"),
  });
  assert.equal((await logIn({}, { provider })).nameId, "ada");

  assert.deepEqual(readProvider(change("2033", "2031")(ENTITY)).validUntil, new Date("2031-01-01"));
  const group = (time: string, content: string) =>
    `<EntitiesDescriptor xmlns="${SAML}metadata" validUntil="${time}-01-01T00:00:00Z">${content}</EntitiesDescriptor>`;
  const [entity] = parse(group("2030", group("2040", ENTITY))).root.elements()[0].elements();
  assert.deepEqual(readProvider(entity).validUntil, new Date("2030-01-01"));
  assert.deepEqual(Object.keys(readProvider(ENTITY.replace(/validUntil="[^"]*"|<Single.*/g, ""))), [
    "entityId",
    "keys",
  ]);
});

Deno.test("readProvider reads only elements of the right namespace, and trims URIs", () => {
  const foreign = (name: string) =>
    ENTITY.replace(new RegExp(`(</?)(${name})\\b`, "g"), "$1other:$2")
      .replace("entityID", 'xmlns:other="urn:other" $&');
  for (const name of ["IDPSSODescriptor", "KeyDescriptor", "KeyInfo", "X509Data", "X509Certificate"]) {
    assert.throws(() => readProvider(foreign(name)), /has no (IDPSSODescriptor|X509Certificate)/);
  }
  assert.equal(readProvider(foreign("SingleSignOnService")).signOnUrl, undefined);

  const group =
    `<EntitiesDescriptor xmlns="urn:other" validUntil="2000-01-01T00:00:00Z">${ENTITY}</EntitiesDescriptor>`;
  assert.deepEqual(readProvider(parse(group).root.elements()[0]), readProvider(ENTITY));
  assert.deepEqual(readProvider(ENTITY.replace(/(entityID|Location)="/g, "$& ")), readProvider(ENTITY));
});

Deno.test("readProvider says what is wrong with other metadata", () => {
  const cases: [string, RegExp][] = [
    [`<EntitiesDescriptor xmlns="${SAML}metadata">${ENTITY}</EntitiesDescriptor>`, /^structure: .*list of entities/],
    ["<html/>", /^structure: Expected the element EntityDescriptor/],
    [serviceMetadata(SERVICE), /^structure: .*no IDPSSODescriptor/],
    [ENTITY.replace(/<KeyDescriptor use="signing"[^]*?(?=<Single)/, ""), /^structure: .*no X509Certificate/],
    [ENTITY.replace(bare(signer), bare(signer).slice(8)), /^structure: .*damaged/],
    [ENTITY.replace("entityID", "name"), /^structure: .*entityID/],
    [ENTITY.replace(`${ISSUER}/done`, "javascript:alert(1)"), /^structure: The ResponseLocation/],
    [ENTITY.replace("2032-01-01T", "soon"), /^time/],
    [`<!DOCTYPE a>${ENTITY}`, /^policy/],
  ];
  for (const [xml, pattern] of cases) assert.throws(() => readProvider(xml), (error) => pattern.test(describe(error)));
});

Deno.test("serviceMetadata keeps text as text, and publishes nothing but the certificate", () => {
  const text = `"<a>&\n`;
  const values = (xml: string, path: string) => select(parse(xml), path).map((node) => node.textContent);
  const service = { entityId: text, consumerUrl: text, logoutUrl: text, certificate: own.privateKey + own.certificate };
  const signing = serviceMetadata(service);
  assert.deepEqual(values(signing, "//@entityID | //@Location | //@use"), [text, "signing", text, text]);
  assert.equal(parse(signing).textContent, bare(own));

  const both = serviceMetadata({ ...service, keys: [own.privateKey] });
  assert.deepEqual(values(both, "//@use"), ["signing", "encryption"]);
  assert.deepEqual(values(both, "//@Algorithm").map((uri) => uri.split("#")[1]), [
    "aes256-gcm",
    "aes128-gcm",
    "rsa-oaep-mgf1p",
  ]);
  for (const certificate of [own.privateKey, own.publicJwk, own.pair.publicKey]) {
    assert.throws(() => serviceMetadata({ ...SERVICE, certificate }), KeyError);
  }
  assert.throws(() => serviceMetadata("urn:a" as never), /^TypeError: The service must be an object/);
  assert.throws(() => serviceMetadata({ ...SERVICE, entityId: "\0" }), TypeError);
});
