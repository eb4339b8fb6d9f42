// What we write is valid by the OASIS schemas, and libxml2 reads back each text that went into it.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import { inflateRawSync } from "node:zlib";
import { loginUrl, logoutUrl, serviceMetadata } from "../../saml/mod.ts";
import { PROVIDER_KEYS, PROVIDER_URLS, SERVICE, SERVICE_KEYS } from "./parties.ts";
import { NEEDS_SCHEMAS, validate } from "./schemas.ts";

// The schemas type most values as anyURI, in which libxml2 takes no brackets.
const IN_URI = `"'/><x y="1"><!--&amp;&é😀$&`;
const IN_TEXT = ` ${IN_URI}]]>\t\r\n%+\u2028 `;

const service = {
  ...SERVICE,
  entityId: `urn:service:${IN_URI}`,
  consumerUrl: `${SERVICE.consumerUrl}?a=${IN_URI}`,
  logoutUrl: `${SERVICE.logoutUrl}?b=${IN_URI}`,
};
const provider = {
  entityId: `urn:provider:${IN_URI}`,
  keys: [PROVIDER_KEYS.certificate],
  signOnUrl: `${PROVIDER_URLS.signOnUrl}?c=${IN_URI}`,
  logoutUrl: `${PROVIDER_URLS.logoutUrl}?d=${IN_URI}`,
};
const hostile = { service, provider, relayState: IN_TEXT, key: SERVICE_KEYS.privateKey };

function messageIn(url: string, name: string) {
  const query = new URL(url).searchParams;
  assert.equal(query.get("RelayState"), IN_TEXT);
  return inflateRawSync(Buffer.from(query.get(name)!, "base64")).toString();
}

/** Each path starts at the root element, and names elements by their local names. */
function check(xml: string, schema: "protocol" | "metadata", expected: Record<string, string>) {
  validate(xml, schema);

  for (const [path, value] of Object.entries(expected)) {
    const steps = path.split("/").map((step) => step.startsWith("@") ? step : `*[local-name() = "${step}"]`);
    const args = ["--nonet", "--xpath", `string(/${steps.join("/")})`, "-"];
    assert.equal(execFileSync("xmllint", args, { input: xml, encoding: "utf8" }), `${value}\n`, path);
  }
}

Deno.test("an AuthnRequest is valid, and its texts stay text", NEEDS_SCHEMAS, async () => {
  const nameIdFormat = `urn:format:${IN_URI}`;
  const { url, id } = await loginUrl({ ...hostile, forceAuthn: true, nameIdFormat });
  const xml = messageIn(url, "SAMLRequest");

  check(xml, "protocol", {
    "AuthnRequest/@ID": id,
    "AuthnRequest/@Destination": provider.signOnUrl,
    "AuthnRequest/@AssertionConsumerServiceURL": service.consumerUrl,
    "AuthnRequest/@ForceAuthn": "true",
    "AuthnRequest/Issuer": service.entityId,
    "AuthnRequest/NameIDPolicy/@Format": nameIdFormat,
  });
  assert.throws(() => validate(xml.replace("ForceAuthn", "Force"), "protocol"), /'Force' is not allowed/);
});

Deno.test("a LogoutRequest is valid, and its texts stay text", NEEDS_SCHEMAS, async () => {
  const login = { nameId: `n${IN_TEXT}`, nameIdFormat: `urn:format:${IN_URI}`, sessionIndex: `s${IN_TEXT}` };
  const { url, id } = await logoutUrl({ ...hostile, login });

  check(messageIn(url, "SAMLRequest"), "protocol", {
    "LogoutRequest/@ID": id,
    "LogoutRequest/@Destination": provider.logoutUrl,
    "LogoutRequest/Issuer": service.entityId,
    "LogoutRequest/NameID": login.nameId,
    "LogoutRequest/NameID/@Format": login.nameIdFormat,
    "LogoutRequest/SessionIndex": login.sessionIndex,
  });
});

Deno.test("a LogoutResponse is valid, and its texts stay text", NEEDS_SCHEMAS, async () => {
  const { url } = await logoutUrl({ ...hostile, inResponseTo: "_é-1.2" });

  check(messageIn(url, "SAMLResponse"), "protocol", {
    "LogoutResponse/@InResponseTo": "_é-1.2",
    "LogoutResponse/@Destination": provider.logoutUrl,
    "LogoutResponse/Issuer": service.entityId,
    "LogoutResponse/Status/StatusCode/@Value": "urn:oasis:names:tc:SAML:2.0:status:Success",
  });
});

Deno.test("metadata is valid, and its texts stay text", NEEDS_SCHEMAS, () => {
  check(serviceMetadata(service), "metadata", {
    "EntityDescriptor/@entityID": service.entityId,
    "EntityDescriptor/SPSSODescriptor/AssertionConsumerService/@Location": service.consumerUrl,
    "EntityDescriptor/SPSSODescriptor/SingleLogoutService/@Location": service.logoutUrl,
  });
});

Deno.test("all is valid without the optional settings too", NEEDS_SCHEMAS, async () => {
  const { entityId, consumerUrl } = SERVICE;
  const least = { service: { entityId, consumerUrl }, provider, relayState: IN_TEXT };

  validate(serviceMetadata(least.service), "metadata");
  validate(messageIn((await loginUrl(least)).url, "SAMLRequest"), "protocol");
  validate(messageIn((await logoutUrl({ ...least, login: { nameId: "ann" } })).url, "SAMLRequest"), "protocol");
});
