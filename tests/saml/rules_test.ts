// Each rule of SAML's Web Browser SSO profile, broken alone by a provider that signs what it sends.
import assert from "node:assert/strict";
import { assertionFor, ISSUER, NOW, SAML } from "../../fuzz/properties/saml/responses.ts";
import { verifyResponse } from "../../saml/mod.ts";
import { encode } from "../support/expect.ts";
import { change, describe, logIn, OPTIONS, provider, refuses, respond, sealed, stranger } from "./kit.ts";

const at = (time: string) => ({ now: new Date(`2030-01-01T${time}Z`) });
const CONFIRMATION = /<saml:SubjectConfirmation .*<\/saml:SubjectConfirmation>/;
const confirmations = (...edits: ((xml: string) => string)[]) => (xml: string) =>
  xml.replace(CONFIRMATION, (one) => edits.map((edit) => edit(one)).join(""));
const unasked = change(' InResponseTo="_request"', "");

Deno.test("every mix of signatures and encryption logs in", async () => {
  for (const signs of ["assertion", "response", "both"] as const) {
    for (const encryption of [undefined, {}]) {
      const { assertion, ...login } = await logIn({ signs, encryption });
      assert.equal(assertion.getAttribute("ID"), "_ada");
      assert.deepEqual(login, {
        issuer: ISSUER,
        nameId: "ada",
        nameIdFormat: "urn:example:format",
        sessionIndex: "session of ada",
        attributes: new Map([["role", ["role of ada"]]]),
      });
    }
  }
});

Deno.test("the response may be the form's base64 or XML, as text or bytes", async () => {
  const xml = await respond();
  const base64 = btoa(xml);
  const utf16 = new Uint8Array(Uint16Array.from(`\uFEFF${xml}`, (unit) => unit.charCodeAt(0)).buffer);
  for (
    const form of [
      base64,
      base64.replace(/.{76}/g, "$&\r\n"),
      encode(base64),
      encode(xml).buffer,
      utf16,
      " ".repeat(99) + xml,
    ]
  ) {
    assert.equal((await verifyResponse(form, OPTIONS)).nameId, "ada");
  }

  const refusal = (form: string, limits = {}) => verifyResponse(form, { ...OPTIONS, limits }).then(() => "", describe);
  assert.match(await refusal(""), /^structure: .*empty/);
  assert.match(await refusal(encodeURIComponent(`${base64}+`)), /^structure: .*still URL-encoded/);
  assert.match(await refusal(base64.replace("A", "&#x41;")), /^structure: .*escaped for HTML/);
  assert.match(await refusal(JSON.stringify(base64)), /^structure: .*escaped for JSON/);
  assert.match(await refusal("response.xml"), /^structure: .*file name/);
  // With four spaces, what is left is still base64.
  for (const garbled of [btoa("<a>~~~</a>"), btoa("<a>~~~~~~~~~</a>")]) {
    assert.match(await refusal(garbled.replaceAll("+", " ")), /^structure: .*URL-decoded twice/);
  }
  for (const prose of ["[object Object]", "Not Found", "Please log in"]) {
    assert.doesNotMatch(await refusal(prose), /decoded twice/);
  }
  assert.match(await refusal(base64.slice(1)), /^structure: .*cut short/);
  assert.match(await refusal(`<!DOCTYPE a>${xml}`), /^policy: A DOCTYPE is refused in SAML/);
  assert.match(await refusal("!".repeat(9 << 20)), /^limit: .*messageBytes/);
  for (const form of [xml, base64]) {
    assert.equal(await refusal(form, { messageBytes: xml.length }), "");
    assert.match(await refusal(form, { messageBytes: xml.length - 1 }), /^limit: .*messageBytes/);
  }
  assert.match(await refusal(xml, { depth: 3 }), /^limit: .*depth/);
});

Deno.test("the root is a Response of version 2.0 with the status Success", async () => {
  await refuses(
    { response: change(/samlp:Response/g, "samlp:LogoutResponse") },
    /^structure: Expected the element Response/,
  );
  await refuses({ response: change(`${SAML}protocol`, "urn:other") }, /^structure: .*"urn:other"/);
  await refuses({ response: change('"2.0"', '"1.1"') }, /^structure: .*Response> is "1.1", but must be "2.0"/);
  await refuses({ assertion: change('"2.0"', '"2.1"') }, /^structure: .*Assertion> is "2.1"/);
  await refuses({ response: change(/<samlp:Status>.*Status>/, "") }, /^structure: .*one Status, but has 0/);
  await refuses({ response: change(/<samlp:Status>.*Status>/, "$&$&") }, /^structure: .*one Status, but has 2/);
  await refuses({ response: change("status:Success", "status:Requester") }, /^status/);

  const response = change(
    /Success"\/>.*Assertion>/,
    `Responder"><samlp:StatusCode Value="${SAML}status:AuthnFailed"/></samlp:StatusCode>` +
      "<samlp:StatusMessage>Not\n today\u202E</samlp:StatusMessage></samlp:Status>",
  );
  await refuses({ response }, /^status: .*unverified.*Responder" and ".*AuthnFailed".*"Not today\[U\+202E\]"/);
  await refuses({ response, signs: "response" }, /^status: (?!.*unverified).*AuthnFailed/);

  const nested = '<samlp:StatusCode Value="urn:a">'.repeat(9) + "</samlp:StatusCode>".repeat(9);
  await refuses({ response: change(/<samlp:StatusCode[^>]*>/, nested) }, /but ("urn:a" and ){3}"urn:a"$/);
  await logIn({ response: change("status:Success", "$& ") });
});

Deno.test("there is exactly one assertion", async () => {
  const add = (more: string) => change("</samlp:Response>", `${more}$&`);
  await refuses({ response: change(/<saml:Assertion.*Assertion>/, "") }, /^structure: .*but has 0/);
  await refuses({ signs: "response", response: add(assertionFor("eve")) }, /^structure: .*but has 2/);
  await refuses({ response: add(sealed("EncryptedAssertion", assertionFor("eve"))) }, /^structure: .*but has 2/);

  const encrypted = { signs: "response", encryption: {} } as const;
  await refuses({ ...encrypted, assertion: (xml) => xml + assertionFor("eve") }, /^decryption/);
  await refuses({ ...encrypted, encryption: { type: "Content" }, assertion: (xml) => xml + xml }, /^decryption/);
  await refuses(
    { ...encrypted, assertion: change(/:Assertion/g, ":Advice") },
    /^structure: Expected the element Assertion/,
  );
  await refuses(
    { ...encrypted, response: change(/<e:EncryptedData.*Data>/, "$&$&") },
    /^structure: .*EncryptedData, but has 2/,
  );
  await refuses({ signs: "response", assertion: change(' ID="_ada"', "") }, /^structure: .*attribute ID/);
});

Deno.test("the Issuer is the provider, which has not expired", async () => {
  const other = change(`>${ISSUER}<`, ">https://other.example.org<");
  const none = change(/<saml:Issuer>.*?<\/saml:Issuer>/, "");
  await refuses({ assertion: other }, /^issuer: .*assertion is "https:\/\/other.*must be "https:\/\/idp/);
  await refuses({ assertion: none }, /^issuer: .*assertion is missing/);
  for (const signs of ["assertion", "response"] as const) {
    for (const encryption of [undefined, {}]) await refuses({ signs, encryption, response: other }, /^issuer/);
    await logIn({ signs, response: none });
  }
  await logIn({ assertion: change(ISSUER, `\n  ${ISSUER}\n`) });

  await refuses({}, /^issuer: .*expired/, { provider: { ...provider, validUntil: NOW } });
  await logIn({}, { provider: { ...provider, validUntil: new Date(+NOW + 1) } });
});

Deno.test("a function finds the provider, and cannot make one sign for another", async () => {
  const asked: string[] = [];
  const find = { provider: (issuer: string) => Promise.resolve((asked.push(issuer), provider)) };
  const response = change(/<saml:Issuer>.*?<\/saml:Issuer>/, "");
  for (const plan of [{ signs: "both" as const }, { response }, { response, encryption: {} }]) await logIn(plan, find);
  assert.deepEqual(asked, [ISSUER, ISSUER, ISSUER]);

  await refuses({}, /^issuer: .*none of your providers/, { provider: () => undefined });
  await refuses({ response, encryption: {}, signs: "response" }, /^issuer: .*has no Issuer/, find);
  await refuses({}, /^issuer/, { provider: () => ({ ...provider, entityId: "urn:other" }) });
  await refuses({}, /^signature/, { provider: (entityId) => ({ entityId, keys: [stranger.certificate] }) });
  const stored = { provider: () => ({ ...provider, validUntil: "2020" as never }) };
  await assert.rejects(logIn({}, stored), /^TypeError: .*"provider.validUntil"/);
});

Deno.test("the Destination and one whole bearer confirmation fit", async () => {
  const elsewhere = change("/acs", "/other");
  const expired = change("12:05", "11:00");
  await refuses({ response: elsewhere }, /^recipient: The Destination is ".*other", but must be ".*acs"/);
  await logIn({ response: change(/Destination="[^"]*"/, "") });
  await refuses({ assertion: elsewhere }, /^recipient: The Recipient is ".*other"/);
  await refuses({ assertion: change(/Recipient="[^"]*"/, "") }, /^recipient: The Recipient is missing/);
  await refuses({ assertion: change(/NotOnOrAfter="[^"]*"/, "") }, /^time: .*must have a NotOnOrAfter/);
  await refuses({ assertion: expired }, /^time: .*ConfirmationData> expired/);
  await refuses({ assertion: change("Recipient", 'NotBefore="2031-01-01T00:00:00Z" $&') }, /^time: .*not valid before/);
  await refuses({ assertion: change("cm:bearer", "cm:holder-of-key") }, /^structure: .*no bearer/);
  await refuses({ assertion: change(/<saml:Subject>.*Subject>/, "") }, /^structure: .*one Subject, but has 0/);

  await refuses({ assertion: confirmations(elsewhere, expired, unasked) }, /^recipient/);
  await logIn({ assertion: confirmations(elsewhere, expired, (one) => one) });
});

Deno.test("a signed InResponseTo equals requestId, and none differs", async () => {
  const another = change('"_request"', '"_another"');
  await refuses({}, /^request: .*is "_request", but must be "_mine"/, { requestId: "_mine" });
  await refuses({ assertion: another, signs: "both" }, /^request: .*ConfirmationData> is "_another"/);
  await refuses({ response: another }, /^request: .*Response> is "_another"/);
  await refuses({ assertion: confirmations((one) => one, another) }, /^request/);
  await refuses({ assertion: unasked }, /^request: A signed InResponseTo is missing/);
  await refuses({ assertion: unasked, response: unasked, signs: "both" }, /^request/);
  await logIn({ assertion: unasked, signs: "response" });
  await logIn({ response: unasked });

  await logIn({ assertion: unasked, response: unasked }, { requestId: null });
  await refuses({ response: unasked }, /^request: With requestId null/, { requestId: null });
  await refuses({ assertion: unasked }, /^request: With requestId null/, { requestId: null });
});

Deno.test("the Conditions hold, and someone has logged in", async () => {
  const add = (condition: string) => ({ assertion: change("</saml:Conditions>", `${condition}$&`) });
  const RESTRICTION = /<saml:AudienceRestriction>.*Restriction>/;
  await refuses({ assertion: change("org</saml:Aud", "org/</saml:Aud") }, /^audience: .*org\/", but must be .*org"/);
  await refuses({ assertion: change(RESTRICTION, "") }, /^audience: .*no AudienceRestriction/);
  await refuses({ assertion: change(/<saml:Conditions.*Conditions>/, "") }, /^audience/);
  await refuses({ assertion: change(/<saml:Conditions.*Conditions>/, "$&$&") }, /^structure/);
  await refuses(add("<saml:AudienceRestriction/>"), /^audience: The Audience is missing/);
  await logIn({ assertion: change("<saml:Audience>", "$&urn:other</saml:Audience>$&\n") });

  await logIn(add('<saml:OneTimeUse/><saml:ProxyRestriction Count="0"/>'));
  await refuses(add("<saml:Condition/>"), /^condition/);
  await refuses(add('<OneTimeUse xmlns="urn:other"/>'), /^condition/);
  await refuses({ assertion: change("13:00", "11:57") }, /^time: <saml:Conditions> expired/);
  await refuses({ assertion: change(/<saml:AuthnStatement[^>]*>/, "") }, /^structure: .*no AuthnStatement/);
});

Deno.test("times hold to the millisecond, within the skew", async () => {
  for (const time of ["11:56:00", "12:07:59.999"]) await logIn({}, at(time));
  await refuses(
    {},
    /^time: .*not valid before 2030-01-01T11:59:00.000Z, and it is 2030-01-01T11:55:59.999Z/,
    at("11:55:59.999"),
  );
  await refuses({}, /^time: .*expired/, at("12:08:00"));
  await refuses({}, /^time/, { ...at("12:05:00"), clockSkewSeconds: 0 });
  await refuses({}, /^time/, { now: undefined });
});

Deno.test("a time is an xs:dateTime, and one that cannot be read is a refusal", async () => {
  const session = (time: string) => ({ assertion: change("SessionIndex", `SessionNotOnOrAfter="${time}" $&`) });
  const readable = {
    "2032-02-29T01:02:03Z": Date.UTC(2032, 1, 29, 1, 2, 3),
    "2030-01-01T01:02:03.5": Date.UTC(2030, 0, 1, 1, 2, 3, 500),
    " 2030-01-01T01:02:03.123456789012Z ": Date.UTC(2030, 0, 1, 1, 2, 3, 123),
    "2030-01-01T01:00:00-05:30": Date.UTC(2030, 0, 1, 6, 30),
    "2030-12-31T24:00:00Z": Date.UTC(2031, 0, 1),
  };
  for (const [text, time] of Object.entries(readable)) {
    assert.deepEqual((await logIn(session(text))).sessionNotOnOrAfter, new Date(time));
  }

  const days = ["2031-02-29", "2031-13-01", "31-01-01"].map((day) => `${day}T00:00:00Z`);
  const times = ["24:00:01Z", "12:60:00Z", "12:00Z", "12:00:00.Z", "12:00:00+15:00", "12:00:00z"];
  for (const text of ["", "never", "2031-01-01", ...days, ...times.map((time) => `2031-01-01T${time}`)]) {
    await refuses(session(text), /^time: .*must be a time/);
  }
  for (const time of ["12:00:00Z", "12:05:00Z", "11:59:00Z", "13:00:00Z", "11:58:00Z"]) {
    await refuses({ assertion: change(time, "noon") }, /^time: .*must be a time/);
  }
  await refuses({ response: change("12:00:00Z", "noon") }, /^time/);
});

Deno.test("isFirstUse is asked once, for as long as any confirmation could fit", async () => {
  const asked: unknown[] = [];
  const later = change(
    'NotOnOrAfter="2030-01-01T12:05',
    'NotBefore="2030-01-01T12:20:00Z" NotOnOrAfter="2030-01-01T12:30',
  );
  const isFirstUse = (...args: unknown[]) => asked.push(args) > 0;
  await logIn({}, { isFirstUse });
  await logIn({ assertion: confirmations((one) => one, later) }, { isFirstUse });
  assert.deepEqual(asked, [["_ada", at("12:08:00").now], ["_ada", at("12:33:00").now]]);

  await refuses({}, /^replay: .*"_ada"/, { isFirstUse: () => Promise.resolve(false) });
  await assert.rejects(logIn({}, { isFirstUse: () => new Set() as never }), TypeError);
});

Deno.test("no check can be left out by forgetting an option", async () => {
  const missing = ["service", "provider", "requestId", "isFirstUse"].map((name) => ({ [name]: undefined }));
  const wrong = [
    { requestId: "" },
    { now: new Date(NaN) },
    { clockSkewSeconds: NaN },
    { clockSkewSeconds: Infinity },
    { clockSkewSeconds: -1 },
    { now: NOW.getTime() },
    { allow: ["xpath"] },
    { service: { entityId: "urn:a" } },
    { service: { entityId: "urn:a", consumerUrl: "/acs" } },
    { service: { consumerUrl: "urn:a" } },
    { provider: { keys: provider.keys } },
    { provider: { ...provider, validUntil: new Date(NaN) } },
  ];
  for (const options of [...missing, ...wrong]) await assert.rejects(logIn({}, options as never), TypeError);

  const both = { ...OPTIONS.service, decryptKey: () => new Uint8Array() };
  await assert.rejects(logIn({}, { service: both }), /^TypeError: .*does not go with "keys"/);
  await assert.rejects(logIn({}, { provider: () => "urn:a" as never }), /^TypeError: A provider must be an object/);
});

Deno.test("the Login has the whole text of names and attributes", async () => {
  const attribute = (name: string, ...values: string[]) =>
    `<saml:Attribute Name="${name}">${
      values.map((value) => `<saml:AttributeValue>${value}</saml:AttributeValue>`).join("")
    }</saml:Attribute>`;
  const more = attribute("role", "b", "") + attribute("__proto__") + attribute("id", "<saml:NameID>n</saml:NameID>");
  const advice = `<saml:Advice>${assertionFor("eve")}</saml:Advice>`;
  const { attributes, nameId } = await logIn({
    assertion: change("</saml:Assertion>", `${advice}<saml:AttributeStatement>${more}</saml:AttributeStatement>$&`),
    sent: change(">ada<", ">a<!---->da<"),
  });
  assert.equal(nameId, "ada");
  assert.deepEqual([...attributes], [["role", ["role of ada", "b", ""]], ["__proto__", []], ["id", ["n"]]]);

  const NAME = /<saml:NameID.*NameID>/;
  assert(!("nameId" in await logIn({ assertion: change(NAME, "") })));
  await refuses({ assertion: change(NAME, "$&$&") }, /^structure: .*NameID or EncryptedID, but has 2/);
  await refuses({ assertion: change(' Name="role"', "") }, /^structure: .*attribute Name/);
});

Deno.test("a blank name is no name", async () => {
  for (const text of ["", " \n"]) {
    const name = `<saml:NameID Format="urn:example:format">${text}</saml:NameID>`;
    for (const markup of [name, sealed("EncryptedID", name)]) {
      const login = await logIn({ assertion: change(/<saml:NameID.*NameID>/, markup) });
      assert.deepEqual(Object.keys(login).filter((member) => member.startsWith("name")), []);
    }
  }
});

Deno.test("a response that expires while it is checked is refused, since the store may have forgotten it", async () => {
  const now = at("12:07:59.999").now;
  const isFirstUse = (_: string, until: Date) => now.setTime(until.getTime()) > 0;
  assert.match(await logIn({}, { now, isFirstUse }).then(() => "", describe), /^time: .*while it was being checked/);
});

Deno.test("an element of another namespace is not taken for SAML's", async () => {
  const foreign = (name: string) => (xml: string) =>
    change(new RegExp(`saml:${name}\\b`, "g"), `other:${name}`)(xml).replace(" ID", ' xmlns:other="urn:other"$&');
  const refusals = {
    Issuer: /^issuer: .*missing/,
    SubjectConfirmation: /^structure: .*no bearer/,
    AudienceRestriction: /^audience: .*no AudienceRestriction/,
    Audience: /^audience: The Audience is missing/,
    AuthnStatement: /^structure: .*no AuthnStatement/,
  };
  for (const [name, pattern] of Object.entries(refusals)) await refuses({ assertion: foreign(name) }, pattern);

  assert.equal((await logIn({ assertion: foreign("NameID") })).nameId, undefined);
  for (const name of ["AttributeStatement", "Attribute"]) {
    assert.deepEqual([...(await logIn({ assertion: foreign(name) })).attributes], []);
  }
  assert.deepEqual([...(await logIn({ assertion: foreign("AttributeValue") })).attributes], [["role", []]]);

  const response = change("<saml:Assertion", '<Assertion xmlns="urn:other"/>$&');
  assert.equal((await logIn({ signs: "both", response })).nameId, "ada");
});
